// Writes the tarball of every publishable package to tarballs/, and leaves no older one there.
import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { pack, root } from "./workspace.mjs";

const destination = join(root, "tarballs");
rmSync(destination, { recursive: true, force: true });
for (const { tarball } of await pack(destination)) console.log(relative(root, tarball));

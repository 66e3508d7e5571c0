// A registry in a process of its own, on a free loopback port. It has no uplink, so it looks nothing up elsewhere.
import { join } from "node:path";
import { runServer } from "verdaccio";

const [folder] = process.argv.slice(2);
process.on("disconnect", () => process.exit());

const server = await runServer({
  configPath: join(folder, "config.yaml"),
  self_path: folder,
  storage: join(folder, "storage"),
  uplinks: {},
  packages: { "**": { access: "$all", publish: "$all" } },
  web: { enable: false },
  log: { type: "stdout", format: "pretty", level: "fatal" },
});
server.listen(0, "127.0.0.1", () => process.send(server.address().port));

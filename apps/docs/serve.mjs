// VitePress's own preview listens on every interface.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import sirv from "sirv";

/** Serves a built site on loopback, on any free port if `port` is taken. */
export async function serve(folder, port = 0) {
  const onNoMatch = (_, response) =>
    response.writeHead(404, { "content-type": "text/html" }).end(readFileSync(join(folder, "404.html")));
  const server = createServer(sirv(folder, { dev: true, onNoMatch }));
  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    if (error.code === "EADDRINUSE" && port !== 0) return serve(folder);
    throw error;
  }
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close().closeAllConnections() };
}

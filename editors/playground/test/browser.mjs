// Starts Chromium, and serves folders to it on the loopback address.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** @returns {Promise<import("playwright-core").Browser>} */
export function launch() {
  const path = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath: path, args: ["--disable-background-networking"] });
}

/**
 * @param {string} folder
 * @returns {Promise<string>} The folder's address. The server ends with the process.
 */
export async function serve(folder) {
  const server = createServer(async ({ url }, response) => {
    const path = folder + new URL(url, "file:").pathname.replace(/\/$/, "/index.html");
    const body = await readFile(path).catch(() => undefined);
    const type = TYPES[extname(path)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "Content-Type": type }).end(body);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${server.address().port}/`;
}

// Builds the folder `site`. It uses no fetch and no module script, so it also opens from a disk.
import { buildSync } from "esbuild";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildModule } from "../../../javascript/scripts/wasm.mjs";

const GRAMMARS = "../../grammars";

/**
 * The files of each shipped grammar, with its own first.
 * @returns {{ name: string, text: string }[][]}
 */
function shipped() {
  const names = readdirSync(GRAMMARS).filter((name) => name.endsWith(".dcg"));
  const files = names.map((name) => ({ name, text: readFileSync(`${GRAMMARS}/${name}`, "utf8") }));
  const loadedBy = ({ text }) => files.filter(({ name }) => text.includes(`('${name}')`));
  const parts = files.flatMap(loadedBy);
  return files.filter((file) => !parts.includes(file)).map((file) => [file, ...loadedBy(file)]);
}

/** The licences of the packages in the bundle ask for their notices to go with it. */
function notices() {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const folders = Object.keys(packages).filter((folder) => folder && !packages[folder].dev);
  const notice = (folder) => {
    const file = readdirSync(folder).find((name) => name.startsWith("LICENSE"));
    return `${folder.replace("node_modules/", "")}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
  };
  return [`dcgen\n\n${readFileSync("../../LICENSE", "utf8")}`, ...folders.map(notice)].join("\n\n");
}

rmSync("site", { recursive: true, force: true });
cpSync("page/index.html", "site/index.html");
writeFileSync("site/licences.txt", notices());

const packed = gzipSync(readFileSync(buildModule()), { level: 9 }).toString("base64");
writeFileSync("site/compiler.js", `const PACKED_MODULE = "${packed}";\n`);

const common = { bundle: true, minify: true, target: "es2022", logLevel: "warning" };
const worker = buildSync({ ...common, entryPoints: ["src/worker.ts"], write: false });
buildSync({
  ...common,
  entryPoints: ["src/main.ts", "page/page.css"],
  entryNames: "[name]",
  outdir: "site",
  inject: ["src/bridge.ts"],
  define: {
    WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text),
    SHIPPED: JSON.stringify(shipped()),
  },
});

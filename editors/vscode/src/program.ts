// Finds a dcgen program that runs on this machine.

import { execFile } from "node:child_process";
import { chmod } from "node:fs/promises";
import { posix, win32 } from "node:path";
import { promisify } from "node:util";

export interface Places {
  /** The setting `dcgen.serverPath`. */
  chosen: string;
  extension: string;
  /** The first folder of a trusted workspace. */
  workspace: string | undefined;
  home: string;
  searchPath: string;
  isWindows: boolean;
}

/** The files to try, in order. None is relative, so none depends on the folder that is open. */
export function candidates(places: Places): string[] {
  const { extension, workspace, home, isWindows } = places;
  const path = isWindows ? win32 : posix;
  const folders = places.searchPath.split(path.delimiter).filter((it) => path.isAbsolute(it));
  const onPath = (name: string): string[] => folders.map((folder) => path.join(folder, name));
  const chosen = places.chosen
    .trim()
    .replace(/^~(?=$|[\\/])|\$\{userHome\}/, () => home)
    .replaceAll("${workspaceFolder}", (variable) => workspace ?? variable);
  let files: string[];
  if (chosen === "") files = [path.join(extension, "server", "dcgen"), ...onPath("dcgen")];
  else if (path.isAbsolute(chosen)) files = [path.normalize(chosen)];
  else if (path.basename(chosen) === chosen) files = onPath(chosen);
  else files = workspace === undefined ? [] : [path.join(workspace, chosen)];
  return files.map((file) => (isWindows && !/\.exe$/i.test(file) ? `${file}.exe` : file));
}

/** The first candidate that starts. The error says what was wrong, and what to do. */
export async function findProgram(places: Places): Promise<string> {
  const failures: string[] = [];
  for (const file of candidates(places)) {
    // A package loses the modes of its files. A read-only installation has those that it needs.
    if (file.startsWith(places.extension)) await chmod(file, 0o755).catch(() => undefined);
    try {
      await promisify(execFile)(file, ["--version"], { timeout: 20_000 });
      return file;
    } catch (error) {
      if ((error as { code?: unknown }).code !== "ENOENT") failures.push(`${file} does not run`);
    }
  }
  const reason = failures.join(", and ") || `${places.chosen || "dcgen"} was not found`;
  throw new Error(
    `${reason}. Run \`cargo install --path .\` in dcgen's source folder, or set dcgen.serverPath. ` +
      "Then run “dcgen: Restart the Server”.",
  );
}

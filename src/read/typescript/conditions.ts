// The conditions with which tsc chooses among a package's `exports` and `imports`.
import { dirname } from "node:path";
import type { TsConfigResult } from "get-tsconfig";
import { isInstalled } from "../../model/paths.js";
import type { Disk } from "../disk.js";
import type { TextFile } from "../encoding.js";
import { packageAround } from "../packages.js";
import { hasTypeScript5 } from "../tsconfig.js";

type Mode = "import" | "require";

/** Empty if the project's tsc does not look at those fields. */
export function conditionsFor(
  from: string,
  specifier: string,
  tsconfig: TsConfigResult | undefined,
  disk: Disk,
): string[] {
  const { module, moduleResolution, resolvePackageJsonExports, customConditions } =
    tsconfig?.config.compilerOptions ?? {};
  const isNode10 = moduleResolution
    ? moduleResolution === "node10"
    : tsconfig && hasTypeScript5(tsconfig, disk);
  if (isNode10 || resolvePackageJsonExports === false) return [];

  const isNode = moduleResolution?.startsWith("node") ?? false;
  const type = (): string | undefined => packageAround(dirname(from), disk)?.manifest.type;
  const byProject = (): Mode => {
    if (isNode) return type() === "module" ? "import" : "require";
    const format = (isInstalled(from) && type()) || module;
    return format === "commonjs" ? "require" : "import";
  };
  const mode = writtenModes(disk.read(from)).get(specifier) ?? byExtension(from) ?? byProject();
  return ["types", mode, ...(isNode ? ["node"] : []), ...(customConditions ?? [])];
}

function byExtension(path: string): Mode | undefined {
  if (/\.c[jt]s$/.test(path)) return "require";
  return /\.m[jt]s$/.test(path) ? "import" : undefined;
}

const REQUIRE = /\bimport\s+(?:type\s+)?[\w$]+\s*=\s*require\(\s*["']([^"'\n]+)["']/g;
const RESOLUTION_MODE =
  /["']([^"'\n]+)["'][\s,{]*(?:with|assert)[\s:]*\{\s*["']resolution-mode["']\s*:\s*["'](import|require)/g;

const modes = new WeakMap<TextFile, ReadonlyMap<string, Mode>>();

/** By specifier, the imports that choose for themselves. */
function writtenModes(file: TextFile | undefined): ReadonlyMap<string, Mode> {
  if (!file) return new Map();
  let found = modes.get(file);
  if (!found) {
    const { text } = file;
    const attributes = text.includes("resolution-mode") ? text.matchAll(RESOLUTION_MODE) : [];
    found = new Map(
      [...text.matchAll(REQUIRE), ...attributes].map(
        ([, specifier = "", mode = "require"]) => [specifier, mode as Mode] as const,
      ),
    );
    modes.set(file, found);
  }
  return found;
}

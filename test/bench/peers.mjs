// Installs the tools that gfgen is measured against, once, outside the package.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const HOME = join(tmpdir(), "gfgen-bench");
export const VERSIONS = {
  gf: "v2.10.2",
  tsoa: "6.6.0",
  "@bufbuild/buf": "1.76.0",
  "@bufbuild/protoc-gen-es": "2.17.0",
  "google-proto-files": "6.0.1",
};

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, stdio: ["ignore", "ignore", "inherit"] });

function put(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

/** Returns the node_modules folder. */
export function npmPeers() {
  const packages = Object.entries(VERSIONS).flatMap(([name, version]) =>
    name === "gf" ? [] : `${name}@${version}`,
  );
  const folder = join(HOME, `npm-${Object.values(VERSIONS).join("-")}`);
  if (!existsSync(join(folder, "node_modules/.package-lock.json"))) {
    console.error(`Installing ${packages.join(", ")}`);
    put(folder, { "package.json": "{}" });
    run(
      folder,
      "npm",
      "install",
      "--ignore-scripts",
      "--no-audit",
      "--loglevel=error",
      ...packages,
    );
  }
  return join(folder, "node_modules");
}

/** Returns the program. It needs Go. */
export function gf() {
  const folder = join(HOME, `gf-${VERSIONS.gf}`);
  const program = join(folder, "gf");
  if (existsSync(program)) return program;
  console.error(`Building gf ${VERSIONS.gf}`);

  // Only `gen dao` uses these drivers, and not every module proxy has them, so they are left empty.
  const drivers = ["mssql", "oracle"].map((name) => {
    const module = `github.com/gogf/gf/contrib/drivers/${name}/v2`;
    put(join(folder, name), { "go.mod": `module ${module}\n`, "empty.go": `package ${name}\n` });
    return `replace ${module} => ./${name}\n`;
  });
  put(folder, { "go.mod": `module peer\n\n${drivers.join("")}` });
  const tool = "github.com/gogf/gf/cmd/gf/v2";
  run(folder, "go", "get", `${tool}@${VERSIONS.gf}`);
  run(folder, "go", "build", "-o", program, tool);
  return program;
}

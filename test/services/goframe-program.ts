import { join } from "node:path";
import { beforeAll } from "vitest";
import { emptyFolder, REPO } from "../support/project.js";
import { run } from "../support/shell.js";

export const program = join(emptyFolder(), "goframe");
beforeAll(
  () => void run(join(REPO, "test/services/goframe"), "go", "build", "-o", program),
  900_000,
);

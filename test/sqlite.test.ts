import { join } from "node:path";
import { databaseSuite } from "./support/database-suite.js";
import { emptyFolder } from "./support/project.js";

databaseSuite({
  engine: "sqlite",
  create: async () => `sqlite::@file(${join(emptyFolder(), "my app.db")})`,
});

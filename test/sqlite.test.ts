import { databaseSuite } from "./support/database-suite.js";
import { sqlite } from "./support/sqlite.js";
import { valuesSuite } from "./support/values-suite.js";

databaseSuite(sqlite);
valuesSuite(sqlite);

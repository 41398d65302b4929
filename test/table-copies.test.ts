// `gen dao` and `gen pbentity` clear a table's own files, and never a user's copy of one.
import { sql } from "kysely";
import { database } from "gfgen/db";
import { expect, test } from "vitest";
import { Project } from "./support/project.js";

async function change(project: Project, ...statements: string[]) {
  const db = database("default", { nodes: [{ link: `sqlite:${project.path("app.db")}` }] });
  for (const statement of statements) await sql.raw(statement).execute(db);
  await db.destroy();
}

async function withTables() {
  const project = new Project({ "app.db": "" });
  project.install("kysely");
  await change(
    project,
    "create table users (id integer primary key, password text)",
    "create table orders (id integer primary key)",
  );
  return project;
}

const KINDS = [
  ["pbentity", "manifest/protobuf/pbentity", "proto", ["message Users", "message PublicUsers"]],
  ["dao", "internal/dao/internal", "ts", ["const usersTable", "const publicUsersTable"]],
] as const;

test.each(KINDS)("%s keeps edited copies under --clear", async (command, folder, type, rename) => {
  const project = await withTables();
  await project.generate("-l sqlite:app.db", command);
  const original = project.read(`${folder}/users.${type}`);
  const copies = {
    [`${folder}/public_users.${type}`]: original.replace(...rename).replace(/.*password.*\n/i, ""),
    [`${folder}/users_old.${type}`]: `${original}// mine\n`,
  };
  project.write(copies);
  const expectKept = async (flags: string) => {
    const { status, stderr } = await project.gen(`${command} -l sqlite:app.db --clear ${flags}`);
    const warned = stderr.match(/\S+(?= - warning copied-file)/g);
    expect([status, warned], stderr).toEqual([0, Object.keys(copies)]);
    expect(project.files()).toMatchObject(copies);
    expect(project.files()["internal/dao/db.ts"] ?? "").not.toMatch(/public_users|users_old/);
  };

  await expectKept("");
  await change(project, "drop table users");
  await expectKept("");
  expect(project.has(`${folder}/users.${type}`)).toBe(false);
  await expectKept("");
});

test.each(KINDS)("%s clears the files of an earlier prefix", async (command, folder, type) => {
  const project = await withTables();
  await project.generate("-l sqlite:app.db --prefix a_", command);
  expect(await project.generate("-l sqlite:app.db --prefix b_ --clear", command)).toContain(
    `removed ${folder}/a_users.${type}`,
  );
  const { stderr } = await project.gen(`${command} -l sqlite:app.db --prefix c_`);
  expect(stderr).toContain(`${folder}/b_users.${type} - warning leftover-table`);
  expect(await project.generate("-l sqlite:app.db --prefix c_ --clear", command)).toContain(
    `removed ${folder}/b_users.${type}`,
  );
});

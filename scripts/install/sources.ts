/** What a user hands to `npm install`, made from the working tree. */
import { cpSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../setup/paths.mjs";
import { outputOf } from "../setup/process.js";

/** The tarballs of these workspaces. */
export async function packed(folder: string, workspaces: readonly string[]): Promise<string[]> {
  mkdirSync(folder);
  await outputOf(
    "npm",
    ["pack", ...workspaces.flatMap((each) => ["-w", each]), "--pack-destination", folder],
    root,
  );
  return readdirSync(folder).map((name) => join(folder, name));
}

/** A new repository, because the checkout may be shallow, detached or no repository at all. */
export async function gitUrl(folder: string): Promise<string> {
  mkdirSync(folder);
  const git = (...args: string[]) => outputOf("git", args, folder);
  await git("init", "--quiet");
  const listing = ["--git-dir", join(folder, ".git"), "--work-tree", root, "ls-files", "-z", "--others"];
  const files = await outputOf("git", [...listing, "--exclude-per-directory=.gitignore"], root);
  for (const file of files.split("\0")) {
    if (file && existsSync(join(root, file)))
      cpSync(join(root, file), join(folder, file), { recursive: true });
  }
  await git("add", "--all");
  const settings = ["user.name=check", "user.email=check@example.invalid", "commit.gpgsign=false"];
  await git(...settings.flatMap((setting) => ["-c", setting]), "commit", "--quiet", "--message", "Snapshot");
  return `git+${pathToFileURL(folder)}`;
}

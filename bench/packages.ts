/** Fetches the real scripts that the benchmark runs on, and makes repositories of them. They are other people's work: read, never run. */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const CACHE = fileURLToPath(new URL(".cache", import.meta.url));

/** Debian 12 packages that are mostly Bash. */
export const PACKAGES = `abcde automysqlbackup autopostgresqlbackup backup-manager backupninja bash-completion byobu
  clonezilla ctdb dehydrated devscripts dkms dracut-core drbl duply fai-client fai-server firehol fireqos git-extras
  grml-debootstrap liquidprompt lxc-templates neofetch pass pbuilder quilt rear resource-agents screenfetch testssl.sh
  virtualenvwrapper xen-utils-common`.split(/\s+/);

function makeRepository(folder: string): string {
  execFileSync("git", ["init", "-q"], { cwd: folder });
  execFileSync("git", ["add", "-A", "-f"], { cwd: folder });
  return folder;
}

/** One git repository with a folder for each package. */
export function fetchPackages(): string {
  const tree = join(CACHE, "packages");
  if (existsSync(join(tree, ".git"))) return tree;
  mkdirSync(tree, { recursive: true });
  try {
    execFileSync("apt-get", ["download", "-qq", ...PACKAGES], { cwd: CACHE, stdio: "pipe" });
  } catch (cause) {
    throw new Error("cannot download the packages: this needs Debian's apt-get, after `apt-get update`", { cause });
  }
  for (const archive of readdirSync(CACHE).filter((name) => name.endsWith(".deb"))) {
    execFileSync("dpkg-deb", ["-x", join(CACHE, archive), join(tree, archive.slice(0, archive.indexOf("_")))]);
    rmSync(join(CACHE, archive));
  }
  return makeRepository(tree);
}

export const COPY_OPTIONS = { recursive: true, verbatimSymlinks: true };

/** A fresh git repository in the cache. */
export function scratch(name: string, fill: (folder: string) => void): string {
  const folder = join(CACHE, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  fill(folder);
  return makeRepository(folder);
}

export const packageAlone = (name: string): string =>
  scratch(name, (folder) => cpSync(join(fetchPackages(), name), folder, COPY_OPTIONS));

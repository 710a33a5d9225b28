// Which folder hooks go into, and which repository they serve.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath} from '../../model/paths.js';
import {Problem} from '../../model/problem.js';
import {quoteForPeople} from '../../model/quote.js';
import {digestOf, realPath} from '../../system/files.js';
import {cleanEnv, inGitDir, runGit, type Project, type Repository} from '../../system/git/git.js';
import {DEFAULT_SLOT} from '../../system/store.js';

export interface Destination {
  folder: string;
  /** Names the folder's installations within a Git directory. */
  slot: string;
  repository: Repository;
  /** It belongs to another repository than the project's own, such as a server's. */
  foreign: boolean;
  bare: boolean;
  /** Named by --dest, so a later install without that flag leaves it alone. */
  fromFlag: boolean;
}

/** The folder that Git will run hooks from. */
function activeFolder({top, gitDir}: Repository): string {
  // A server's repository has no work tree, and Git may refuse to find it by itself.
  const at = top === gitDir ? inGitDir(gitDir) : {cwd: top, env: cleanEnv()};
  return realPath(path.resolve(top, runGit(['rev-parse', '--git-path', 'hooks'], at).replace(/\n$/, '')));
}

export function plainFolder({commonDir}: Repository): string {
  return realPath(path.join(commonDir, 'hooks'));
}

/** A folder outside the repository may serve others too, so we never write there. */
function usualFolder(repository: Repository): string {
  const {top, commonDir} = repository;
  const active = activeFolder(repository);
  const own = [top, path.basename(commonDir) === '.git' ? path.dirname(commonDir) : commonDir];
  return own.some((folder) => isInside(folder, active)) ? active : plainFolder(repository);
}

/** Says so if core.hooksPath keeps Git from running the hooks in `folder`. */
export function whyInactive({folder, slot, foreign, repository}: Destination): string | undefined {
  const active = slot === DEFAULT_SLOT ? activeFolder(repository) : folder;
  if (active === folder) return undefined;
  const inServer = foreign ? ` -C ${quoteForPeople(repository.top)}` : '';
  return (
    `Git will not run these hooks: core.hooksPath points to ${active}, outside this repository.\n` +
    `  To use them here: git${inServer} config --local core.hooksPath ${quoteForPeople(folder)}`
  );
}

function isGitDir(folder: string): boolean {
  return ['HEAD', 'objects', 'refs'].every((name) => fs.existsSync(path.join(folder, name)));
}

/** In a linked worktree or a submodule .git is a file, but `.git/hooks` still means Git's own folder. */
function namesUsualFolder({dir, repository}: Project, dest: string): boolean {
  const given = path.resolve(dir, dest);
  const names = [path.join(repository.top, '.git', 'hooks'), plainFolder(repository), usualFolder(repository)];
  if (names.includes(given) || names.includes(realPath(given))) return true;
  return dest === '.git/hooks' && !isGitDir(path.dirname(given));
}

export function resolveDestination(
  project: Project,
  inRepository: boolean,
  dest: string | undefined,
  fromFlag: boolean,
): Destination {
  const {repository} = project;
  const own = {slot: DEFAULT_SLOT, repository, foreign: false, bare: false};
  if (dest === undefined || (inRepository && namesUsualFolder(project, dest))) {
    return {...own, folder: usualFolder(repository), fromFlag: false};
  }

  const given = path.resolve(project.dir, dest);
  const folder = realPath(given);
  const parent = realPath(path.dirname(given));
  if (isGitDir(parent) && parent !== repository.commonDir) {
    const other = {top: parent, gitDir: parent, commonDir: parent};
    const bare = path.basename(parent) !== '.git';
    return {folder, slot: DEFAULT_SLOT, repository: other, foreign: true, bare, fromFlag};
  }
  if (!inRepository || /\.git[\\/]hooks$/.test(given)) {
    throw new Problem(
      `${dest} is not the hooks folder of a Git repository.`,
      'Check the path. For a server, create the repository first: git init --bare',
    );
  }
  const slot = `${DEFAULT_SLOT}-${digestOf(relativePath(repository.top, folder)).slice(0, 8)}`;
  return {...own, folder, slot, fromFlag};
}

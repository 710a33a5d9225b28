// A team's project for the history model: two small tools, packages and generated code, and an oracle for them.
import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {linkPackages, project, reusable, target, withOrigin} from './project.js';
import {ROOT} from './repo.js';

/** HISTORY_BUILD is the folder of another checkout of this project, built. */
const assets = pathToFileURL(path.join(process.env.HISTORY_BUILD ?? ROOT, 'dist/src/project/assets.js'));
const {runtime, templates} = (await import(assets)).readAssets();

// A line of source is "export NAME", "use NAME ID", "bad ID", "debug ID" or "fine ID". A problem quotes its line's ID.
const REPORT = `function report() {print FILENAME "(" FNR ",1): error TS2304: " $1 " <" $NF ">"; failed = 1}
  $1 == "bad" || ($1 == "debug" && ENVIRON["NODE_ENV"] == "production") {report()}
  END {exit failed}`;
const TOOLS = {
  'node_modules/.bin/eslint': `#!/bin/sh\nshift\nexec awk '${REPORT}' "$@"\n`,
  'node_modules/.bin/tsc': `#!/bin/sh
exec awk '$1 == "export" {known[$2] = 1} !checking {next} $1 == "use" && !known[$2] {report()}
  ${REPORT}' node_modules/*/index.ts gen/*.ts src/*.ts checking=1 src/*.ts\n`,
};
/** What each version of the package "lib" exports. */
const VERSIONS = {1: 'export one\nexport two\n', 2: 'export two\n', 3: 'export one\nexport two\nexport three\n'};

export const SOURCES = ['src/a.ts', 'src/b.ts', 'src/c.ts'];
export const manifestOf = (lib) => ({name: 'app', private: true, dependencies: {always: '1', ...(lib && {lib})}});

/** Installs and generates what the folder's files ask for. Like the real commands, it rewrites only what changes. */
export function install(folder) {
  const {lib} = JSON.parse(folder.read('package.json')).dependencies;
  const files = {
    ...TOOLS,
    'node_modules/always/index.ts': '',
    ...(lib && {'node_modules/lib/index.ts': VERSIONS[lib]}),
    'gen/types.ts': `export ${JSON.parse(folder.read('schema.json')).name}\n`,
    'node_modules/.installed': String(lib),
  };
  if (!folder.has('node_modules/.installed') || folder.read('node_modules/.installed') !== String(lib)) {
    fs.rmSync(folder.path('node_modules/lib'), {recursive: true, force: true});
  }
  return folder.write(
    Object.fromEntries(Object.entries(files).filter(([name, text]) => !folder.has(name) || folder.read(name) !== text)),
  );
}

const CHECKED = {cache: true, onlyNew: true};
const ESLINT = {run: 'eslint --no-warn-ignored {files}', files: '**/*.{js,ts}', ...CHECKED};
const TSC = {run: 'tsc --noEmit', files: '**/*.{js,ts,json}', ...CHECKED};
const GUARD = {run: './guard', cache: true};

function teamProject(onCommit, onPush) {
  const section = {
    options: {generated: true},
    ...target('stage', {'pre-commit': {tasks: onCommit, parallel: true, quiet: true}}),
    ...target('run', {'pre-push': onPush}),
  };
  const files = {
    ...Object.fromEntries([...runtime, ...templates].filter(([name]) => !name.includes('eslint'))),
    '.gitignore': 'node_modules/\ngen/\n',
    'package.json': manifestOf('1'),
    'schema.json': {name: 'user'},
    'notes.txt': '\n',
    guard: '#!/bin/sh\n! grep " refs/heads/prod "\n',
    'src/a.ts': 'export alpha\nfine a1\nbad a2\n',
    'src/b.ts': 'use one b1\nfine b2\nuse user b3\n',
    'src/c.ts': 'fine c1\nfine c2\n',
  };
  const repo = withOrigin(install(project(section, {files})));
  repo.sh(
    'git init -q --bare ../fork.git && git remote add fork ../fork.git && git push -q fork main && git switch -qc topic',
    {GITHOOKS: '0'},
  );
  repo.seed({'src/c.ts': 'fine c1\nfine c2\nuse alpha c3\n'}).sh('git push -q origin topic', {GITHOOKS: '0'});
  repo.sh('git clone -q ../origin.git ../mate && git -C ../mate remote set-url origin ../origin.git');
  return repo;
}

/** The tasks that the generator writes, and those of a team that also runs tsc and a script of its own at each commit. */
export const TEAMS = [
  {typesAtCommit: false, guards: false, start: reusable(() => teamProject([ESLINT], [TSC]))},
  {typesAtCommit: true, guards: true, start: reusable(() => teamProject([ESLINT, TSC, GUARD], [TSC, GUARD]))},
];

export function addWorktree(repo) {
  repo.sh('git worktree add -q -b second ../second', {GITHOOKS: '0'});
  return install(linkPackages(repo.at('../second')));
}

/** Knows nothing of the hooks: it checks out a tree afresh, installs it, and runs a tool by hand. */
export class Oracle {
  #known = new Map();

  constructor(repo) {
    this.repo = repo;
  }

  git(line) {
    return this.repo.sh(`git ${line}`).match(/\S+/g) ?? [];
  }

  /** The IDs of the problems in a tree or commit. */
  problems(line, revision, env) {
    const key = JSON.stringify([line, revision, env.NODE_ENV]);
    if (!this.#known.has(key)) {
      const fresh = this.repo.at(`../fresh-${this.#known.size}`);
      this.repo.sh('mkdir "$1" && git archive "$2" src package.json schema.json | tar -x -C "$1"', {}, [
        fresh.dir,
        revision,
      ]);
      this.#known.set(key, install(fresh).try(`node_modules/.bin/${line}`, env).output.match(/<\w+>/g) ?? []);
    }
    return this.#known.get(key);
  }

  newProblems(line, revision, bases, env) {
    const problems = this.problems(line, revision, env);
    return problems.filter((id) => !bases.some((base) => this.problems(line, base, env).includes(id)));
  }

  differing(one, other) {
    return this.git(`diff-tree -r --name-only ${one} ${other}`);
  }

  /** Why the commit of `tree` must be refused, if at all. `heads` are HEAD and what is being merged into it. */
  faultsOfCommit({typesAtCommit}, {tree, heads, parents}, env) {
    const changes = heads.map((head) => this.differing(head, tree));
    const own = SOURCES.filter((name) => changes.every((names) => names.includes(name)));
    const checksTypes = typesAtCommit && changes[0].some((name) => /\.(ts|json)$/.test(name));
    return [
      ...(own.length > 0 ? this.newProblems(`eslint - ${own.join(' ')}`, tree, parents, env) : []),
      ...(checksTypes ? this.newProblems('tsc', tree, parents, env) : []),
    ];
  }

  /** A problem is old if one of the latest commits that the remote or origin has, among the tip's ancestors, has it. */
  faultsOfPush({guards}, {tip, remote, branch}, env) {
    if (guards && branch === 'prod') return ['prod'];
    const [held] = this.git(`-C ../${remote}.git for-each-ref --format='%(objectname)' refs/heads/${branch}`);
    if (held && !this.differing(held, tip).some((name) => /\.(ts|json)$/.test(name))) return [];
    const published = new Set([remote, 'origin'].flatMap((name) => this.git(`-C ../${name}.git rev-list --all`)));
    const shared = this.git(`rev-list ${tip}`).filter((commit) => published.has(commit));
    return this.newProblems('tsc', tip, this.git(`merge-base --independent ${shared.join(' ')}`), env);
  }
}

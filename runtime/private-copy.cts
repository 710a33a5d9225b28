// Shows tasks exactly what is being committed or pushed, without touching the user's files.
import fs = require('node:fs');
import path = require('node:path');
import changes = require('./changes.cjs');
import checkout = require('./checkout.cjs');
import copies = require('./copies.cjs');
import copyRepository = require('./copy-repository.cjs');
import files = require('./files.cjs');
import fixes = require('./fixes.cjs');
import gitHooks = require('./git-hooks.cjs');
import links = require('./links.cjs');
import lock = require('./lock.cjs');
import messages = require('./messages.cjs');
import type {Change, Copy, RunningHook, Work, Workspace} from './types.cjs';

type Ranges = Parameters<typeof changes.of>[2];

const PATIENCE_MS = 1000;

/** The workspace on the user's own tree. `applies` is false if `files` matches no change. */
async function inPlace(hook: RunningHook, ranges?: Ranges): Promise<Workspace & {applies: boolean}> {
  const {pathspecs} = hook.step;
  const [all, matching] = await Promise.all([
    changes.of(hook, [], ranges),
    pathspecs.length > 0 ? changes.of(hook, pathspecs, ranges) : undefined,
  ]);
  const existing = (list: Change[]): string[] => list.filter(({deleted}) => !deleted).map((change) => change.path);
  const changed = existing(all);
  const own = matching ? existing(matching) : changed.filter((name) => name.startsWith(hook.prefix));
  return {
    top: hook.repository.top,
    cwd: hook.dir,
    files: own.map((name) =>
      name.startsWith(hook.prefix) ? name.slice(hook.prefix.length) : files.seenFrom(hook.prefix, name),
    ),
    changed,
    leftOut: [],
    applies: matching?.length !== 0,
  };
}

function placeIn({top, scratch}: Copy, hook: RunningHook): Pick<Workspace, 'top' | 'cwd' | 'scratch'> {
  return {top, cwd: path.resolve(top, hook.prefix), scratch};
}

function cannotCopy(error: unknown): Error {
  return new messages.Problem(
    `could not make the private copy in ${copies.cacheFolder()}: ${messages.explain(error)}`,
    'Check that the folder is writable and its disk is not full, or point XDG_CACHE_HOME elsewhere.',
  );
}

/** Fills the copy with `commit`, or else with the index. */
async function fill(hook: RunningHook, copy: Copy, commit?: string): Promise<{tree: string; leftOut: string[]}> {
  const {repository} = hook;
  const progress = setTimeout(() => {
    messages.say('copying the files for the tasks to check. Later runs copy only what changed.');
  }, PATIENCE_MS);
  try {
    files.remove(copy.scratch);
    fs.mkdirSync(copy.scratch);
    const packages = files.upwards(hook.dir).filter((folder) => files.isInside(repository.top, folder));
    const link = [
      ...packages.map((folder) => files.relative(repository.top, path.join(folder, 'node_modules'))),
      ...hook.step.link.map((name) => path.posix.join(hook.prefix, name).replace(/\/$/, '')),
    ];
    const content = commit ?? checkout.stagedTree(repository, copy);
    const [tree, leftOut, refs] = await Promise.all([
      content,
      checkout.update(repository, copy, content, link),
      copyRepository.readRefs(repository),
    ]);
    copyRepository.create(repository, copy, tree, refs, commit);
    links.linkOuterPackages(repository, copy);
    return {tree, leftOut};
  } catch (error) {
    throw cannotCopy(error);
  } finally {
    clearTimeout(progress);
  }
}

async function checkIndex(hook: RunningHook, copy: Copy, work: Work): Promise<boolean> {
  const index = checkout.committedIndex(hook.repository);
  const indexBefore = files.signature(index);
  const [{tree, leftOut}, workspace] = await Promise.all([fill(hook, copy), inPlace(hook)]);
  const written = fixes.watch(copy.top, workspace.changed);
  const tasksIndex = path.join(copy.top, '.git', 'index');
  const tasksIndexBefore = files.signature(tasksIndex);

  const passed = await work({...workspace, ...placeIn(copy, hook), leftOut});

  // Git commits the index as it is after the hook, whoever changed it.
  if (files.signature(index) !== indexBefore && (await checkout.stagedTree(hook.repository, copy)) !== tree) {
    throw new messages.Problem(
      'what is staged changed while the tasks ran, so it has not been checked.',
      'Commit again.',
    );
  }
  const usedGit = files.signature(tasksIndex) !== tasksIndexBefore;
  const rewritten = usedGit ? copyRepository.withoutRestored(copy, written()) : written();
  const verdict = fixes.fromCopy(hook, copy, rewritten, passed);
  if (verdict && (hook.step.fix || usedGit)) {
    fixes.mentionDropped(hook, copy, workspace.changed);
  }
  return verdict;
}

async function checkPush(hook: RunningHook, copy: Copy, work: Work): Promise<boolean> {
  for (const [commit, ranges] of changes.pushed(hook)) {
    const workspace = await inPlace(hook, ranges);
    if (!workspace.applies) continue;
    const {leftOut} = await fill(hook, copy, commit);
    if (!(await work({...workspace, ...placeIn(copy, hook), commit, leftOut}))) return false;
  }
  return true;
}

/** Runs `work` in the private copy if the hook judges content, and else in the project. */
async function run(hook: RunningHook, work: Work): Promise<boolean> {
  const {isolated, subject} = gitHooks.describe(hook.name);
  if (!isolated || !hook.step.isolate || hook.foreign) {
    const workspace = await inPlace(hook);
    const judgesIndex = isolated && subject === 'index' && !hook.foreign;
    const verdict = judgesIndex ? fixes.inWorkTree(hook, workspace.changed) : Boolean;
    return verdict(await work(workspace));
  }

  let copy: Copy;
  try {
    copy = copies.open(hook.repository);
    copies.prune();
  } catch (error) {
    throw cannotCopy(error);
  }
  const check = subject === 'push' ? checkPush : checkIndex;
  return lock.hold(path.join(copy.root, 'lock'), () => check(hook, copy, work));
}

export = {inPlace, run};

// Reads and compares reports as the runtime does, on real diffs.
import {DIFF_ARGUMENTS, parseTreeDiff} from '../../dist/runtime/findings/changes.js';
import {readReport} from '../../dist/runtime/findings/read.js';

export const PLACE = {tops: ['/top'], folder: '', exists: (file) => /^[^:]+\.[a-z]+$/.test(file)};

/** As it comes back from the cache. */
export function reportOf(output, {status = 1, line, scripts = {}, typescript, ...place} = {}) {
  const report = readReport(output, status, {...PLACE, ...place}, line && {line, scripts, typescript});
  return JSON.parse(JSON.stringify(report));
}

export const writeTree = (repo) => repo.sh('git add -A && git write-tree').trim();

export const changesBetween = (repo, base, tree, env = {}) =>
  parseTreeDiff(repo.sh('git "$@"', env, [...DIFF_ARGUMENTS, base, tree]));

export const placesOfNew = ({problems}) => problems.filter(({isNew}) => isNew).map(({file, line}) => `${file}:${line}`);

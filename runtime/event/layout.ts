// Reads the folders and the workspace's packages from the tree that is judged, in two calls to Git.
import {foldersOf} from '../model/paths.js';
import {Problem} from '../model/problem.js';
import type {Layout} from '../model/tasks/affected.js';
import {folderFromTop} from '../model/tasks/inputs.js';
import {PackageGraph} from '../model/tasks/package-graph.js';
import {isManifest} from '../model/tasks/workspace-manifests.js';
import {namesOf} from '../model/values.js';
import {decodeText} from '../system/files.js';
import {listTree, readBlobs} from '../system/git/entries.js';
import type {ChangedFiles} from './changes.js';
import {gitFolder, type RunningHook} from './running-hook.js';

const layouts = new WeakMap<ChangedFiles['changes'], Layout>();

function readLayout(hook: RunningHook, {selection, changes}: ChangedFiles): Layout {
  const at = gitFolder(hook);
  const entries = listTree(selection.commit ?? ('ranges' in selection ? selection.ranges.at(-1)?.tip : undefined), at);
  const manifests = entries.filter(({name}) => isManifest(name));
  const former = changes.flatMap(({path, formerId}) => (formerId ? {name: path, id: formerId} : []));
  const ids = [...manifests, ...former].map(({id}) => id);
  const blobs = readBlobs(ids, at);
  const withText = ({name, id}: {name: string; id: string}): [string, string] => {
    if (!blobs.has(id)) throw new Problem(`Git cannot read ${name}.`, 'Run `git fetch`, or else `git fsck`.');
    return [name, decodeText(Buffer.from(blobs.get(id)!, 'latin1'))];
  };
  let folders: Set<string> | undefined;
  return {
    graph: new PackageGraph(new Map(manifests.map(withText)), folderFromTop('.', hook.prefix), former.map(withText)),
    folders: () => (folders ??= foldersOf(namesOf(entries))),
  };
}

export function layoutOf(hook: RunningHook, changed: ChangedFiles): Layout {
  if (!layouts.has(changed.changes)) layouts.set(changed.changes, readLayout(hook, changed));
  return layouts.get(changed.changes)!;
}

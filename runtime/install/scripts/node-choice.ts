// What shell/hook/node.sh needs to choose between the Node on PATH and the one that installs the hooks.
import path from 'node:path';
import {versionInFile, wantedVersions} from '../../model/node-versions.js';
import {isInside, upwards} from '../../model/paths.js';
import {readJson, readText} from '../../system/files.js';
import type {Project} from '../../system/git/git.js';
import {isFile} from '../launchers/earlier-hook.js';

/**
 * Loaded first into a Node whose version sh cannot see. If that Node will not do, it hands over to
 * the one that installed the hooks. It is ES5, so that any Node can run it.
 */
export const NODE_CHECK = String.raw`// Hands over to the Node that installed the hooks, if this one is not a wanted version.
var path = require('path');
var setting = process.env.GITHOOKS_NODE.split('=');
delete process.env.GITHOOKS_NODE;
var version = process.versions.node.split('.').reduce(function (sum, part) {
  return sum * 1000 + parseInt(part, 10);
}, 0);
var isWanted = setting[0].split(' ').some(function (span) {
  return version >= Number(span.split('-')[0]) && version < Number(span.split('-')[1]);
});
process.execArgv.splice(-2);
if (!isWanted) {
  var program = setting.slice(1).join('=');
  process.env.PATH = path.dirname(program) + path.delimiter + process.env.PATH;
  // Ctrl-C reaches the other Node too, and Git must wait until that has cleaned up.
  process.on('SIGINT', function () {});
  var args = process.execArgv.concat(process.argv.slice(1));
  var status = require('child_process').spawnSync(program, args, {stdio: 'inherit'}).status;
  process.exit(status === null ? 1 : status);
}
`;

/** The nearest .nvmrc and .node-version within the repository. */
export function nodeVersionFiles({dir, repository}: Project): string[] {
  const folders = upwards(dir).filter((folder) => isInside(repository.top, folder));
  return ['.nvmrc', '.node-version'].flatMap(
    (name) => folders.map((folder) => path.join(folder, name)).find(isFile) ?? [],
  );
}

export function wantedNode(project: Project): string {
  const engine = readJson<{engines?: {node?: unknown}}>(path.join(project.dir, 'package.json'))?.engines?.node;
  const pinned = nodeVersionFiles(project).map((file) => versionInFile(readText(file)));
  return wantedVersions([...pinned, typeof engine === 'string' ? engine : ''], process.versions.node);
}

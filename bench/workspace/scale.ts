// The time and memory that it takes to decide what is due, as a workspace grows.
import {Project, QUIET_GIT} from '../projects.js';
import {format, interleave} from '../timing.js';
import {INSTALL_OURS, OUR_COMMAND, ourConfig} from './tools.js';

const FILES_PER_PACKAGE = 20;
const PLAN = `${OUR_COMMAND} run pre-push --from=HEAD^ --plan`;
const RECORD_PEAK = `process.on('exit', () => require('fs').appendFileSync('.git/peaks', process.resourceUsage().maxRSS + '\\n'));`;

/** Each package depends on up to three earlier ones, and the last commit changes the first. So all are due. */
function workspaceOf(size: number): Project {
  const project = new Project();
  project.write({...ourConfig(['test']), 'package.json': '{"private": true, "workspaces": ["packages/*"]}\n'});
  project.write({'.gitignore': 'node_modules/\ndist/\n'});
  for (let number = 0; number < size; number++) {
    const earlier = number === 0 ? [] : [number - 1, number >> 1, number >> 2];
    const dependencies = Object.fromEntries(earlier.map((other) => [`p${other}`, '*']));
    const manifest = {name: `p${number}`, scripts: {build: 'true', test: 'true'}, dependencies};
    project.write({[`packages/p${number}/package.json`]: JSON.stringify(manifest)});
    for (let file = 0; file < FILES_PER_PACKAGE; file++) project.write({[`packages/p${number}/src/${file}.js`]: ''});
  }
  project.sh(`git init -q && git add -A && ${INSTALL_OURS} && git add -A && ${QUIET_GIT} commit -qm start`);
  project.sh(`echo >packages/p0/src/0.js && ${QUIET_GIT} commit -qam change`);
  const due = project.sh(PLAN).match(/: would run/g)?.length;
  if (due !== 2 * size) throw new Error(`${due} runs are due among ${size} packages.`);
  return project;
}

function peakMegabytes(project: Project): string {
  project.write({'.git/peak.cjs': RECORD_PEAK});
  const kibibytes = project.sh(`${PLAN} >/dev/null && sort -n .git/peaks | tail -1`, {
    NODE_OPTIONS: '-r ./.git/peak.cjs',
  });
  return ((Number(kibibytes) * 1024) / 1e6).toFixed(0);
}

/** The times are those of the whole command, with the start of Node. */
export function runWorkspaceScale(sizes: number[], rounds: number): string[][] {
  const projects = new Map(sizes.map((size) => [String(size), workspaceOf(size)]));
  const timings = interleave(
    [...projects].map(([size, project]) => [size, () => project.time('sh', '-c', PLAN)]),
    rounds,
  );
  return [
    ['Packages', '`--plan`, in ms', 'Peak memory, in MB'],
    ...[...projects].map(([size, project]) => [size, format(timings.get(size)), peakMegabytes(project)]),
  ];
}

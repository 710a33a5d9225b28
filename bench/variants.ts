// One quick commit, against the same commit with one thing different.
import {createProject, QUIET_GIT, sourceName, type Project} from './projects.js';
import {commit} from './scenarios.js';
import {format, interleave} from './timing.js';
import {GENERATOR, ours} from './tools.js';

const DATA_FILES = 30_000;

/** Its only task does nothing, and its `data/*` is ignored but for a .gitkeep. `change` is a line of sh. */
function quickProject(change = 'true'): Project {
  const project = createProject(ours('node'), 'nothing', 2000);
  project.write({'data/.gitkeep': ''});
  project.sh(`${change} && git add -A && ${QUIET_GIT} commit -qm change && echo 'data/*' >>.git/info/exclude`);
  project.sh('node_modules/.bin/grunt githooks');
  return project;
}

export function runVariants(rounds: number): string[][] {
  const withData = quickProject();
  for (let number = 0; number < DATA_FILES; number++) withData.write({[`data/record${number}.json`]: '{}'});
  const projects = {
    usual: quickProject(),
    withData,
    vendored: quickProject(`node '${GENERATOR}' --yes --skip-install --runtime vendored`),
    edited: quickProject("echo 'process.exitCode ??= 0;' >>hooks/stage.js.hbs"),
  };
  const timings = interleave(
    Object.entries(projects).map(([name, project]) => [name, () => commit(project, sourceName(1))]),
    rounds,
  );
  const ratio = (one: keyof typeof projects, other: keyof typeof projects): string => {
    const [over, under] = [timings.get(one)!, timings.get(other)!];
    return `**${(over.median / under.median).toFixed(2)}**: ${format(over)} against ${format(under)}`;
  };
  return [
    ['With 30,000 ignored files beside a `.gitkeep`, over the same without them', ratio('withData', 'usual')],
    ['With the packed runtime, over `--runtime vendored`', ratio('usual', 'vendored')],
    ['With an edited template, over an unedited one', ratio('edited', 'usual')],
  ];
}

// What `onlyNew` costs, over the same ESLint task without it.
import {createRepository, QUIET_GIT, type Project} from './projects.js';
import {format, interleave} from './timing.js';
import {GENERATOR} from './tools.js';
import {moduleName, moduleSource, typescriptFiles} from './typescript-project.js';

const OLD_PROBLEM = 'export const loose: any = 1;\n';
const EDITED = [7, 80, 210];

/** Under `preventExit`, the task without `onlyNew` can be timed on the same failing files. */
function projectWith(options: object, ending: string): Project {
  const tasks = [{run: 'node_modules/.bin/eslint {files}'}];
  const githooks = {stage: {options: {template: 'hooks/stage.js.hbs', quiet: true, ...options}, 'pre-commit': tasks}};
  const tool = {
    name: 'ours',
    files: () => ({
      'Gruntfile.js': `module.exports = function (grunt) {\n  grunt.initConfig(${JSON.stringify({githooks})});\n};\n`,
      ...Object.fromEntries(EDITED.map((number) => [moduleName(number), moduleSource(number) + ending])),
    }),
    install: () => `node '${GENERATOR}' hook pre-commit --yes --skip-install && node_modules/.bin/grunt githooks`,
  };
  return createRepository(tool, 'lint', typescriptFiles());
}

/** Each commit is taken back, so that the base stays the same. */
function committing(options: object, ending: string): () => number {
  const project = projectWith(options, ending);
  return () => {
    project.write(Object.fromEntries(EDITED.map((number) => [moduleName(number), moduleSource(number) + ending])));
    project.sh('git add -u');
    const elapsed = project.time('git', 'commit', '-qm', 'change');
    project.sh(`${QUIET_GIT} reset -q --soft HEAD^`);
    return elapsed;
  };
}

export function runOnlyNew(rounds: number): string[][] {
  const cases: [string, object, string][] = [
    ['The task passes', {}, ''],
    ['Old problems only, with a run on the base', {}, OLD_PROBLEM],
    ['The same base again, with `cache`', {cache: true}, OLD_PROBLEM],
  ];
  return cases.map(([title, options, ending]) => {
    const [without, withIt] = interleave(
      [
        ['without', committing({...options, preventExit: true}, ending)],
        ['with', committing({...options, onlyNew: true}, ending)],
      ],
      rounds,
    ).values();
    return [
      title,
      `**${(withIt!.median / without!.median).toFixed(2)}**: ${format(withIt)} ms against ${format(without)}`,
    ];
  });
}

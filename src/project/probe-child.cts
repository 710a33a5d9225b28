// Loads a Gruntfile, in a process of its own, and sends back its tasks and config.
import type {Grunt} from '../../runtime/adapters/grunt/api.js' with {'resolution-mode': 'import'};
import type {Options} from '../../runtime/model/values.js' with {'resolution-mode': 'import'};

type Probed = Grunt & {
  task: {registerTask(name: string, ...rest: unknown[]): unknown};
  log: {error(...args: unknown[]): unknown};
};

const [gruntFolder, gruntfile, needsCli] = process.argv.slice(2) as [string, string, string];
const grunt = require(gruntFolder) as Probed;
const members = new Map<string, string[]>();
let threw = false;

const {registerTask} = grunt.task;
grunt.task.registerTask = function (name, ...rest) {
  const last = rest.at(-1);
  if (typeof last === 'function') members.delete(name);
  else members.set(name, [last].flat().map(String));
  return registerTask.call(this, name, ...rest);
};
grunt.registerTask = (name, ...rest) => void grunt.task.registerTask(name, ...rest);

// Grunt catches what a Gruntfile throws, and only logs it.
const {error} = grunt.log;
grunt.log.error = function (...args) {
  threw ||= args.length === 0;
  return error.apply(this, args);
};

function hasFiles(config: unknown): boolean {
  return Object.entries(Object(config) as Options).some(
    ([target, data]) =>
      target !== 'options' &&
      (typeof data === 'string' || Array.isArray(data) || 'src' in Object(data) || 'files' in Object(data)),
  );
}

/** Undefined where a template in the config cannot be filled in yet. */
function patternsOf(name: string): string[] | undefined {
  const sourcesOf = (data: unknown): unknown[] => {
    if (typeof data !== 'object' || data === null) return [data];
    if (Array.isArray(data)) return data.flatMap(sourcesOf);
    const {src, files} = data as Options;
    return sourcesOf(src ?? files ?? Object.values({...data, options: []}));
  };
  try {
    return sourcesOf(grunt.config.get(name))
      .map(String)
      .filter((pattern) => !pattern.startsWith('!'));
  } catch {
    return undefined;
  }
}

grunt.tasks = () => {
  (grunt.option as unknown as {init(options: Options): void}).init({gruntfile});
  grunt.task.init([], {});
  const config = grunt.config.getRaw() as Options;
  const tasks = Object.values(grunt.task._tasks)
    .filter((task) => !task!.multi || task!.name in config)
    .map((task) => ({
      name: task!.name,
      members: members.get(task!.name),
      hasFiles: task!.multi && hasFiles(config[task!.name]),
      patterns: task!.multi ? patternsOf(task!.name) : undefined,
      isForced: (config[task!.name] as {options?: {force?: unknown}} | undefined)?.options?.force === true,
    }));
  process.send!(
    threw
      ? {}
      : {tasks, configKeys: Object.keys(config), section: config.githooks, isForced: Boolean(grunt.option('force'))},
    () => process.exit(0),
  );
};

if (needsCli === 'true') {
  // Grunt's command line sets up TypeScript or Babel, then calls the function above.
  process.argv.splice(2, 3, '--gruntfile', gruntfile);
  require(`${gruntFolder}/bin/grunt`);
} else {
  grunt.tasks([], {});
}

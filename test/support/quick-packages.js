// Grunt and Handlebars for the tests' projects. The code is theirs, but it starts in a third of the time: what they
// load from hundreds of files is one compiled bundle here. The tests in test/e2e install both from the registry.
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import {buildSync} from 'esbuild';
import {ROOT, sandbox} from './repo.js';

const GRUNT = path.join(ROOT, 'node_modules/grunt');
const fromGrunt = createRequire(path.join(GRUNT, 'package.json'));
const COMMAND_LINE = 'grunt-cli/bin/grunt';

const LOADER = `const fs = require('fs');
const [source, compiled] = ['js', 'bin'].map((ending) => __dirname + '/bundle.' + ending);
const cachedData = fs.existsSync(compiled) ? fs.readFileSync(compiled) : undefined;
const script = new (require('vm').Script)(fs.readFileSync(source, 'latin1'), {filename: source, cachedData});
script.runInThisContext()(module, require);
if (!cachedData) process.on('exit', () => fs.writeFileSync(compiled, script.createCachedData()));
`;

/** What V8 compiles for this is kept. */
const WARM_UP = `module.exports = (grunt) => {
  grunt.initConfig({a: {b: {src: '<%= "*.js" %>'}}});
  grunt.registerMultiTask('a', () => require('handlebars').compile('{{#if a}}{{b "c"}}{{/if}}')({}));
};`;

function writeBundle(folder, requests) {
  // Grunt's command line would start another Node in each new home, to ask for this list.
  const flags = folder.sh(
    `node -e 'require(process.argv[1])((_, flags) => console.log(JSON.stringify(flags)))' "$1"`,
    {},
    [createRequire(fromGrunt.resolve(COMMAND_LINE)).resolve('v8flags')],
  );
  folder.write({'v8flags.js': `module.exports = (done) => process.nextTick(done, null, ${flags});`, 'load.js': LOADER});
  buildSync({
    stdin: {
      contents: `module.exports = {${requests.map((name) => `'${name}': () => require('${name}')`)}};`,
      resolveDir: fs.realpathSync(GRUNT),
    },
    alias: {v8flags: folder.path('v8flags.js')},
    banner: {js: '(function (module, require) {'},
    footer: {js: '})'},
    outfile: folder.path('bundle.js'),
    tsconfigRaw: {},
    bundle: true,
    minifyWhitespace: true,
    platform: 'node',
    logLevel: 'error',
  });
}

function build() {
  const folder = sandbox();
  const {dependencies} = fromGrunt('./package.json');
  const requests = [...Object.keys(dependencies).filter((name) => name !== 'grunt-cli'), COMMAND_LINE, 'handlebars'];
  writeBundle(folder, requests);
  for (const request of requests) {
    const file = `node_modules/${request}${request === COMMAND_LINE ? '' : '/index'}.js`;
    folder.write({[file]: `module.exports = require(${JSON.stringify(folder.path('load.js'))})['${request}']();\n`});
  }
  const {name, version} = fromGrunt('handlebars/package.json');
  folder.write({'node_modules/handlebars/package.json': {name, version}, 'Gruntfile.js': WARM_UP});
  // Grunt also loads CoffeeScript wherever it finds it. This copy finds none.
  const filter = (file) => file !== path.join(GRUNT, 'node_modules');
  fs.cpSync(GRUNT, folder.path('node_modules/grunt'), {recursive: true, filter});
  folder.sh('node node_modules/grunt/bin/grunt a');
  return folder.path('node_modules');
}

let packages;

/** The folder of "grunt" or "handlebars". */
export const quickPackage = (name) => path.join((packages ??= build()), name);

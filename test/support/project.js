// Grunt projects with our hooks, made without the generator, which has tests of its own.
import fs from 'node:fs';
import path from 'node:path';
import {readAssets} from '../../dist/src/project/assets.js';
import {quickPackage} from './quick-packages.js';
import {ROOT, sandbox} from './repo.js';

const {runtime, templates} = readAssets();

const TASKS = `
  var fs = require('fs');
  function log(line) { fs.appendFileSync(process.env.LOG, line + '\\n'); }
  function context() { return JSON.parse(fs.readFileSync(process.env.GITHOOKS_CONTEXT, 'utf8')); }
  function sources(folder) {
    if (!fs.existsSync(folder)) return [];
    return fs.readdirSync(folder, {withFileTypes: true}).flatMap(function (entry) {
      var name = folder + '/' + entry.name;
      return entry.isDirectory() ? sources(name) : fs.existsSync(name) && fs.statSync(name).isFile() ? name : [];
    });
  }
  grunt.registerTask('check', function () {
    log('check');
    return !sources('src').some(function (name) { return fs.readFileSync(name, 'latin1').includes('FAULT'); });
  });
  grunt.registerTask('format', function () {
    sources('src').forEach(function (name) {
      var text = fs.readFileSync(name, 'latin1');
      if (text.includes('ugly')) fs.writeFileSync(name, text.replaceAll('ugly', 'tidy'), 'latin1');
    });
  });
  grunt.registerTask('say', function (word) { log(word); return process.env.FAIL !== word; });
  grunt.registerTask('context', function () { log(JSON.stringify(context())); return !process.env.FAIL; });
  grunt.registerTask('shell', function (name) {
    var done = this.async();
    require('child_process').spawn('sh', ['-c', process.env[name || 'TASK'] || ''], {stdio: 'inherit'})
      .on('exit', function (status) { done(status === 0); });
  });
`;

export const template = (role, language = 'node') => `hooks/${role}.${language === 'sh' ? 'sh' : 'js'}.hbs`;
export const target = (role, hooks, language) => ({[role]: {options: {template: template(role, language)}, ...hooks}});
export const updateTarget = (language) =>
  target(
    'update',
    Object.fromEntries(['merge', 'checkout', 'rewrite', 'commit', 'applypatch'].map((name) => [`post-${name}`, true])),
    language,
  );

export function gruntfile(section, extra = '') {
  return `module.exports = function (grunt) {
  grunt.initConfig({githooks: ${typeof section === 'string' ? section : JSON.stringify(section)}});
${TASKS}${extra}
  require('./hooks/lib/githooks.cjs')(grunt);
};
`;
}

/** Gives a folder these packages of ours, and their commands. */
export function linkPackages(folder, ...more) {
  fs.mkdirSync(folder.path('node_modules/.bin'), {recursive: true});
  for (const name of ['grunt', 'handlebars', ...more].filter((other) => !folder.has(`node_modules/${other}`))) {
    const isQuick = name === 'handlebars' || (name === 'grunt' && !more.includes('coffeescript'));
    const original = isQuick ? quickPackage(name) : path.join(ROOT, 'node_modules', name);
    fs.symlinkSync(original, folder.path(`node_modules/${name}`));
    const {bin = {}} = JSON.parse(fs.readFileSync(path.join(original, 'package.json')));
    for (const [command, file] of Object.entries(typeof bin === 'string' ? {[name]: bin} : bin)) {
      fs.symlinkSync(path.join('..', name, file), folder.path(`node_modules/.bin/${command}`));
    }
  }
  return folder;
}

export function scaffold(folder, section, {files = {}, extra, packages = []} = {}) {
  folder.write({
    ...Object.fromEntries([...runtime, ...templates]),
    'Gruntfile.js': gruntfile(section, extra),
    'package.json': {name: 'app', version: '1.0.0', private: true, scripts: {postinstall: 'grunt githooks'}},
    'hooks/data/update.json': [],
    '.gitignore': 'node_modules/\n',
    ...files,
  });
  return linkPackages(folder, ...packages);
}

/** A repository with a first commit, and the hooks installed. */
export function project(section, {name = 'app', init = '', install = true, ...options} = {}) {
  const repo = scaffold(sandbox().at(name), section, options);
  repo.sh(`git init -q ${init}`);
  repo.seed();
  if (install) repo.grunt();
  return repo;
}

/** Makes the project once, and gives each caller a copy of it, which is much quicker. */
export function reusable(make) {
  let original;
  return () => {
    original ??= make();
    const copy = sandbox();
    copy.sh('for name in "$1"/*; do case $name in */cache | */log) ;; *) cp -pPR "$name" . ;; esac; done', {}, [
      original.path('..'),
    ]);
    const repo = copy.at(path.basename(original.dir));
    repo.sh('git update-index -q --refresh', {GITHOOKS: '0'});
    return repo;
  };
}

/** Adds a bare repository beside the project as its origin, and pushes main to it. */
export function withOrigin(repo, init = '') {
  repo.sh(
    `git init -q --bare ${init} ../origin.git && git remote add origin ../origin.git && git push -qu origin main`,
    {GITHOOKS: '0'},
  );
  return repo;
}

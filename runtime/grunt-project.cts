// Finds a project's Gruntfile and its own copy of Grunt.
import fs = require('node:fs');
import path = require('node:path');
import files = require('./files.cjs');

const EXTENSIONS = ['js', 'cjs', 'coffee', 'ts'];

function findGruntfile(folder: string): string | undefined {
  const names = files.list(folder);
  return EXTENSIONS.map((extension) => names.find((name) => name.toLowerCase() === `gruntfile.${extension}`)).find(
    Boolean,
  );
}

function findPackage(folder: string, name: string): string | undefined {
  return files
    .upwards(folder)
    .map((above) => path.join(above, 'node_modules', name))
    .find((candidate) => fs.existsSync(path.join(candidate, 'package.json')));
}

/** PATH with the commands of the project's packages first. */
function searchPath(folder: string): string {
  const bins = files.upwards(folder).map((above) => path.join(above, 'node_modules', '.bin'));
  return [...bins.filter(fs.existsSync), process.env.PATH].join(path.delimiter);
}

/** Old branches and those such as gh-pages have none. */
function hasScaffold(folder: string): boolean {
  return fs.existsSync(path.join(folder, 'hooks', 'lib', 'githooks.cjs'));
}

export = {findGruntfile, findPackage, searchPath, hasScaffold};

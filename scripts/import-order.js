// An ESLint rule: imports run one way, those of types too.
import fs from 'node:fs';
import path from 'node:path';

const ROOT = path.resolve(import.meta.dirname, '..');
const RELATIVE_IMPORT = /(?:from |import\()'(\.[^']*)\.js'/g;

const nameOf = (file) => path.relative(ROOT, file).replaceAll(path.sep, '/');

function importsIn(text, file) {
  return [...text.matchAll(RELATIVE_IMPORT)].map(({1: request, index}) => ({
    index,
    target: path.resolve(file, '..', `${request}.ts`),
  }));
}

const importsByFile = new Map();

function targetsOf(file) {
  if (!importsByFile.has(file)) {
    importsByFile.set(file, fs.existsSync(file) ? importsIn(fs.readFileSync(file, 'utf8'), file) : []);
  }
  return importsByFile.get(file).map(({target}) => target);
}

function leadsTo(start, end) {
  const reached = new Set([start]);
  for (const file of reached) for (const target of targetsOf(file)) reached.add(target);
  return reached.has(end);
}

/** The option lists the starts of paths. A file belongs to the longest that it has, and imports none that is later. */
export const importOrder = {
  meta: {schema: [{type: 'array'}]},
  create({filename, options: [layers], sourceCode, report}) {
    const layerOf = (file) =>
      layers.filter((start) => nameOf(file).startsWith(start)).sort((one, other) => other.length - one.length)[0];
    const positionOf = (file) => layers.indexOf(layerOf(file));

    const faultOf = (target) => {
      if (positionOf(target) > positionOf(filename)) return `${layerOf(filename)} may not import ${layerOf(target)}`;
      return leadsTo(target, filename) ? `${nameOf(target)} leads back to this file` : undefined;
    };
    return {
      Program() {
        for (const {index, target} of importsIn(sourceCode.text, filename)) {
          const fault = faultOf(target);
          if (fault) report({loc: sourceCode.getLocFromIndex(index), message: `${fault}: see docs/architecture.md.`});
        }
      },
    };
  },
};

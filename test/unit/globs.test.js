import assert from 'node:assert/strict';
import fc from 'fast-check';
import {matcherOf} from '../../dist/runtime/model/globs/match.js';
import {pathspecsOf} from '../../dist/runtime/model/globs/globs.js';
import {sandbox} from '../support/repo.js';

const NAMES = [
  ...['a.js', 'a.ts', 'a.tsx', 'ab.js', 'B.JS', '.a.js', 'skip.md', 'skipped.md', 'a.test.js', '[a].js'],
  ...['src/a.js', 'src/skip.md', 'src/b/a.ts', 'src/b/c/ab.js', 'lib/a.js', 'lib/new\nline.js'],
  ...['lib/é.ts', 'lib/à.ts', '(g)/$a.vue', 'src/#a|b'],
];
const matching = (patterns, prefix = '') => NAMES.filter(matcherOf([patterns].flat(), prefix));

describe('a glob', () => {
  const cases = [
    ['*.@(js|ts)', ['a.js', 'a.ts', 'ab.js', '.a.js', 'a.test.js', '[a].js']],
    ['*.ts?(x)', ['a.ts', 'a.tsx']],
    ['!(skip).md', ['skipped.md']],
    ['**/a!(*.test).js', ['a.js', 'ab.js', 'src/a.js', 'src/b/c/ab.js', 'lib/a.js']],
    ['+(a|b).js', ['a.js', 'ab.js']],
    ['a*(b).js', ['a.js', 'ab.js']],
    ['!(*.@(js|md|JS))', ['a.ts', 'a.tsx']],
    [
      ['**/*.md', '!!(skip).md'],
      ['skip.md', 'src/skip.md'],
    ],
    ['{lib,__{tests}__,src/{b,c}}/a.*', ['src/b/a.ts', 'lib/a.js']],
    ['(?i)b.js', ['B.JS']],
    ['(g)/${a,b}.vue', ['(g)/$a.vue']],
    ['src/#*|b', ['src/#a|b']],
  ];
  for (const [patterns, names] of cases)
    it(`${patterns} matches its files`, () => assert.deepEqual(matching(patterns), names));

  it("is relative to the project's folder", () => {
    assert.deepEqual(matching(['*.js', '../lib/a.js'], 'src/'), ['src/a.js', 'lib/a.js']);
  });

  describe('beside real Git', () => {
    let repo;
    before(() => {
      repo = sandbox()
        .at('app')
        .write(Object.fromEntries(NAMES.map((name) => [name, ''])));
      repo.sh('git init -q && git add -A');
    });
    const byGit = (patterns) =>
      repo.sh('git ls-files -z -- "$@"', {}, pathspecsOf(patterns, '')).split('\0').slice(0, -1);
    const listsOf = (...parts) => {
      const glob = fc.array(fc.constantFrom(...parts), {minLength: 1, maxLength: 3}).map((chosen) => chosen.join('/'));
      return fc.tuple(glob, fc.option(glob)).map(([first, left]) => (left ? [first, `!${left}`] : [first]));
    };
    const PLAIN = [
      '**',
      '**',
      '*',
      'src',
      'b',
      '*.js',
      'a.*',
      '?.ts',
      '[a].js',
      '[!a]*',
      '{src,lib}',
      '*.{js,md}',
      '[[:upper:]]*',
      '***',
      '(g)',
      '\\[a\\].js',
      '*/',
    ];
    const holds = (lists, test) => fc.assert(fc.property(lists, test), {seed: 12, numRuns: 150});

    it('takes ? and [ ] for one byte', () => {
      for (const glob of ['lib/?.ts', 'lib/??.ts', 'lib/[é].ts', 'lib/é.*', 'lib/?[[:space:]].ts'])
        assert.deepEqual(matching(glob).sort(), byGit([glob]), glob);
    });

    it('matches the same files', () => {
      holds(listsOf(...PLAIN), (patterns) => assert.deepEqual(matching(patterns).sort(), byGit(patterns)));
    });

    it('with extglobs matches no file that the test in sh would miss', () => {
      holds(
        listsOf('**', 'src', '@(src|lib)', '!(skip).md', '!(src)', '+(a|b).js', '*.ts?(x)', '!(*.test).js'),
        (patterns) => {
          const found = byGit(patterns);
          assert.deepEqual(
            matching(patterns).filter((name) => !found.includes(name)),
            [],
          );
        },
      );
    });
  });
});

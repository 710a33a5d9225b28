// The graph of a workspace, from the texts of its manifests.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import {PackageGraph} from '../../dist/runtime/model/tasks/package-graph.js';

const textOf = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
const entriesOf = (files) =>
  Object.entries(files).map(([name, value]) => [
    /\.yaml$/.test(name) ? name : `${name}/package.json`.replace('./', ''),
    textOf(value),
  ]);
const graphOf = (files, former = {}) => new PackageGraph(new Map(entriesOf(files)), '.', entriesOf(former));
const reach = (graph, folder) => [...graph.withDependencies([[folder, 0]]).keys()].sort();
const ROOT = {workspaces: ['p/*']};

describe("a workspace's packages", () => {
  const FOLDERS = {'p/a': {}, 'p/b': {}, 'p/a/test/x': {}, 'q/c': {}, 'p/a/node_modules/d': {}};
  const cases = [
    [{'.': ROOT}, 'p/a p/b'],
    [{'.': {workspaces: {packages: ['./p/*/', 'q/c'], nohoist: ['**']}}}, 'p/a p/b q/c'],
    [{'.': {workspaces: ['p/**', '!**/test/**']}}, 'p/a p/b'],
    [{'.': {workspaces: ['{p,q}/*', '!p/*', 'p/b']}}, 'p/b q/c'],
    [{'.': ROOT, 'p/a': {workspaces: ['test/*']}}, 'p/a p/a/test/x p/b'],
    [{'.': {workspaces: ['p/b']}, q: {workspaces: ['*']}}, 'p/b'],
    [{q: {workspaces: ['*']}}, 'q/c'],
    [{'.': {name: 'single'}}, ''],
    [{'.': ROOT, 'pnpm-workspace.yaml': "packages:\n  - 'q/*'\n"}, 'q/c'],
    [
      {
        'pnpm-workspace.yaml':
          '# all\r\npackages: # them\r\n- "!p/b" # no\r\n\r\n# more\r\n- p/*\r\n- .\r\ncatalog:\r\n  a: 1\r\n',
      },
      'p/a',
    ],
    [{'pnpm-workspace.yaml': 'x: 1\npackages: [p/a, \'{q,r}/*\',\n  "p/b",\n]\n'}, 'p/a p/b q/c'],
    [{'pnpm-workspace.yaml': 'onlyBuiltDependencies:\n  - esbuild\n'}, ''],
  ];
  for (const [files, members] of cases) {
    it(`are "${members}" for ${JSON.stringify(files)}`, () => {
      const graph = graphOf({...FOLDERS, ...files});
      assert.deepEqual([[...graph.members].sort().join(' '), graph.isDoubtful], [members, false]);
    });
  }

  for (const files of [
    {'.': '{"workspaces": ["p/*"],'},
    {'.': {workspaces: 'p/*'}},
    {'.': ROOT, 'p/a': '<<<<<<< HEAD'},
    {'.': ROOT, 'p/a': {dependencies: {gone: 'workspace:*'}}},
    {'pnpm-workspace.yaml': 'all: &all [p/*]\npackages: *all\n'},
    {'pnpm-workspace.yaml': '{packages: [p/*]}\n'},
  ]) {
    it(`all depend on everything with ${JSON.stringify(files)}`, () => {
      const graph = graphOf({'p/a': {}, 'p/b': {}, ...files});
      assert.deepEqual([reach(graph, 'p/b'), graph.packagesAround('p/a/file')], [['p/a', 'p/b'], []]);
    });
  }
});

describe("a package's dependencies", () => {
  const withB = (b, more, former) =>
    graphOf({'.': ROOT, 'p/a': {name: '@s/a'}, 'p/b': b, 'p/c': {name: 'c'}, ...more}, former);

  for (const field of ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'])
    it(`include its ${field}`, () =>
      assert.deepEqual(reach(withB({[field]: {'@s/a': '^1', other: '1'}}), 'p/b'), ['p/a', 'p/b']));

  const specs =
    'workspace:@s/a@* npm:@s/a@^1 npm:@s/a workspace:../a workspace:p/a file:../a link:../a/ portal:../a ../a file:../a/dist';
  for (const spec of specs.split(' ')) {
    it(`follow ${spec}`, () => {
      const graph = withB({dependencies: {alias: spec}});
      assert.deepEqual([reach(graph, 'p/b'), graph.isDoubtful], [['p/a', 'p/b'], false]);
    });
  }

  it('follow overrides and catalogs, a former name, and a folder that is no member', () => {
    const b = {dependencies: {old: '1'}};
    const graphs = [
      withB(b, {'.': {...ROOT, resolutions: {'**/old': 'link:./p/a'}}}),
      withB(b, {'pnpm-workspace.yaml': "packages: [p/*]\ncatalog:\n  old: 'workspace:@s/a@*'\n"}),
      withB(b, {}, {'p/a': {name: 'old'}}),
      withB({dependencies: {x: 'file:../../vendor/x'}}, {'vendor/x': {dependencies: {'@s/a': '*'}}}),
    ];
    for (const graph of graphs) assert.deepEqual(reach(graph, 'p/b').slice(0, 2), ['p/a', 'p/b']);
    for (const graph of graphs) assert.ok(!reach(graph, 'p/b').includes('p/c'));
  });

  it('come first, and in a cycle their names decide', () => {
    const edges = fc.array(fc.array(fc.nat(6), {maxLength: 3}), {minLength: 7, maxLength: 7});
    const holds = (lists) => {
      const manifestOf = (list, at) => ({
        name: `n${9 - at}`,
        dependencies: Object.fromEntries(list.map((to) => [`n${9 - to}`, '*'])),
      });
      const graph = graphOf({
        '.': ROOT,
        ...Object.fromEntries(lists.map((list, at) => [`p/${at}`, manifestOf(list, at)])),
      });
      const leads = (from, to, left = 7) =>
        left > 0 && lists[from].some((next) => next === to || leads(next, to, left - 1));
      for (const one of lists.keys()) {
        for (const other of [...lists.keys()].filter((each) => each !== one)) {
          assert.equal(graph.withDependents([[`p/${other}`, 0]]).has(`p/${one}`), leads(one, other));
          const isLater = graph.levelOf(`p/${one}`) > graph.levelOf(`p/${other}`);
          if (leads(one, other)) assert.equal(isLater, !leads(other, one) || one < other);
        }
      }
    };
    fc.assert(fc.property(edges, holds), {seed: 1, numRuns: 60});
  });
});

import assert from 'node:assert/strict';
import semver from 'semver';
import {versionInFile, wantedVersions} from '../../dist/runtime/model/node-versions.js';

function keeps(ranges, installing, version) {
  const number = version.split('.').reduce((sum, part) => sum * 1000 + Number(part), 0);
  const spans = wantedVersions(ranges, installing).split(' ');
  return spans.map((span) => span.split('-').map(Number)).some(([from, below]) => number >= from && number < below);
}

describe('the wanted versions of Node', () => {
  const versions = ['20.0.0', '20.17.0', '20.17.1', '20.18.3', '21.7.0', '22.0.0', '22.13.0', '23.5.0', '24.1.0'];
  const ranges = [
    ...['22', 'v20.17.1', '20.17', '22.x', '*', '', '=20.17.0', '>20', '> 20.17', '<=22', '<22.13', '~20.17', '~20'],
    ...['^20.17 || ^22.13 || >=23.5', '>=20.17.1 <23', '20.17 - 22', '>= 22.0.0', '>=22.0.0-0'],
  ];
  for (const range of ranges) {
    it(`are those that semver finds for "${range}"`, () => {
      const expected = versions.filter((version) => semver.satisfies(version, range));
      assert.deepEqual(
        versions.filter((version) => keeps([range], expected[0], version)),
        expected,
      );
    });
  }

  it('meet every source', () => assert.equal(wantedVersions(['22', '>=22.13'], '22.14.0'), '22013000-23000000'));

  it('ignore what the installing Node misses too, but never include one that cannot run the hooks', () => {
    assert.ok(keeps(['24'], '20.17.0', '22.0.0'));
    assert.ok(!keeps(['>=14'], '20.17.0', '18.20.0'));
  });

  it('know the names of releases, and take other words as any version', () => {
    assert.equal(wantedVersions(['lts/Jod'], '22.1.0'), '22000000-23000000');
    for (const word of ['lts/*', 'node', 'system']) assert.ok(keeps([word], '20.17.0', '24.1.0'));
  });

  it('come from the first version in a file', () => assert.equal(versionInFile('# ours\n\na=b\n v22 # LTS\n'), 'v22'));
});

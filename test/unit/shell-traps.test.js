import assert from 'node:assert/strict';
import {shellTraps} from '../support/shell-traps.js';

it('the traps of macOS are found, and their portable forms pass', () => {
  const pairs = [
    ['a=$(case b in b) c ;; esac)', 'a=$(case b in (b) c ;; esac)'],
    ['a="$(b "$(c)" | while read d; do\n  case $d in e) ;; esac\ndone)"', 'f() { case a in a) ;; esac; }; b=$(f ")")'],
    ["a=$(\n  # it's\n  b\n)", "# it's\na=$(b)"],
    ['sed -n -i p a', 'sed -n p a'],
    ["sed 's/a\\+//'", "sed 's/aa*//'"],
    ['a | grep -qP b', 'a | grep -qE b'],
    ['a | xargs -r b', 'a | xargs b'],
    ['a=$(readlink -f b)', 'a=$(cd -P b && pwd)'],
  ];
  for (const [trap, portable] of pairs) {
    assert.equal(shellTraps(trap).length, 1, trap);
    assert.deepEqual(shellTraps(portable), []);
  }
});

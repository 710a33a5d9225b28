// Finds sh that works here but not on macOS, whose sh is bash 3.2 and whose tools are BSD's.

const GNU_ONLY = [
  /\bsed( -\w+)* -\w*[irz]\b/,
  /\bgrep( -\w+)* -\w*[Pz]/,
  /\b(readlink -f|xargs( -\w+)* -[rd]\b|stat -c|date -d|head -n -|sort -V|cp( -\w+)* -T|mv( -\w+)* -T|echo -[en])/,
  /(^|[;|&(] *)(tac|realpath|timeout|flock|setsid|sha256sum|md5sum|nproc) /,
  /\b(sed|grep)\b(?!.* -\w*E).*'[^']*\\[+?|][^']*'/,
  /\b(gensub|asort|strftime|systime)\(|RS *= *"\\0"/,
];

/** Where the $( that ends at `start` closes, as bash 3.2 finds it: by counting brackets and quotes alone. */
function closing(text, start, end = ')') {
  for (let at = start; at < text.length; at++) {
    const letter = text[at];
    if (letter === end) return at;
    if (end === "'") continue;
    if (letter === '\\') at++;
    else if (letter === '(' && (end === ')' || text[at - 1] === '$')) at = closing(text, at + 1);
    else if (end === ')' && `'"`.includes(letter)) at = closing(text, at + 1, letter);
  }
  return text.length;
}

function trapsInSubstitution(text, start) {
  const end = closing(text, start);
  const body = text.slice(start, end).replace(/'[^']*'/g, '');
  const count = (word) => body.match(new RegExp(`(^|[\\s;(])${word}(?=$|[\\s;)])`, 'g'))?.length ?? 0;
  if (count('case') > count('esac')) return ['within $( ), a case pattern needs its opening bracket'];
  const hasOddComment = /^\s*#.*['"()]/m.test(text.slice(start, end));
  return hasOddComment ? ['within $( ), a comment must hold no quote or bracket'] : [];
}

/** Each finding is "LINE: TEXT". */
export function shellTraps(script) {
  // Comments at the start of a line are outside any $( ).
  const text = script.replace(/^#.*/gm, '');
  const lineOf = (at) => text.slice(0, at).split('\n').length;
  const inSubstitutions = [...text.matchAll(/\$\((?!\()/g)].flatMap(({index}) =>
    trapsInSubstitution(text, index + 2).map((trap) => `${lineOf(index)}: ${trap}`),
  );
  const inTools = text
    .split('\n')
    .flatMap((line, at) =>
      !/^\s*#/.test(line) && GNU_ONLY.some((trap) => trap.test(line)) ? `${at + 1}: GNU only: ${line.trim()}` : [],
    );
  return [...inSubstitutions, ...inTools];
}

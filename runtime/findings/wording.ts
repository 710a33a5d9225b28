// What the user reads of a comparison.
import {seenFrom} from '../model/paths.js';
import type {Comparison} from './compare.js';

const problemCount = (count: number, age: string): string => `${count} ${age} problem${count === 1 ? '' : 's'}`;

/**
 * The new problems, with paths from `folder`, and a line that counts the old ones.
 * Where the failure is unexplained, the line to show after the task's whole output.
 */
export function describeComparison(comparison: Comparison, folder = ''): string[] {
  if (comparison.verdict === 'unexplained') return [`onlyNew cannot excuse this failure: ${comparison.reason}.`];
  const added = comparison.problems.filter(({isNew}) => isNew);
  const lines = added.map(({file, rule, message, isWarning, onDisk, ...inCopy}) => {
    const keepsFix = comparison.verdict === 'only-old' && onDisk?.isFixed;
    const {line, column} = onDisk && !keepsFix ? onDisk : inCopy;
    const place = [seenFrom(folder, file), ...(line ? [line, column].filter(Boolean) : [])].join(':');
    return `${place}: ${isWarning ? 'warning: ' : ''}${message}${rule && ` (${rule})`}`;
  });
  const old = comparison.problems.length - added.length;
  const counts = [
    added.length > 0 && problemCount(added.length, 'new'),
    old > 0 && `${problemCount(old, 'old')} not shown`,
  ];
  return [...lines, `${counts.filter(Boolean).join(', and ')}.${comparison.caveat ? ` ${comparison.caveat}` : ''}`];
}

// Moves tasks' output along, and replaces text in it as it passes.
import fs from 'node:fs';
import {isMuted} from '../../system/console.js';
import {sleep} from '../../system/platform.js';

export interface Relay {
  write(chunk: Buffer): void;
  end(): void;
}

/** A slow reader holds the task back, so that output never piles up in memory. */
export function writeFully(descriptor: number, bytes: Buffer): void {
  for (let done = 0; done < bytes.length && !isMuted();) {
    try {
      done += fs.writeSync(descriptor, bytes, done);
    } catch (error) {
      // A reader that has gone away must not change the verdict.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      sleep(1);
    }
  }
}

/** How many bytes at the end of `bytes` may be the start of `needle`. */
function overlap(bytes: Buffer, needle: Buffer): number {
  for (let length = Math.min(needle.length - 1, bytes.length); length > 0; length--) {
    if (needle.compare(bytes, bytes.length - length, bytes.length, 0, length) === 0) return length;
  }
  return 0;
}

export function createRelay(emit: (bytes: Buffer) => void, from: string, to: string): Relay {
  const needle = Buffer.from(from);
  const replacement = Buffer.from(to);
  let held = Buffer.alloc(0);
  return {
    write(chunk) {
      let rest = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
      for (let at = rest.indexOf(needle); at !== -1; at = rest.indexOf(needle)) {
        emit(Buffer.concat([rest.subarray(0, at), replacement]));
        rest = rest.subarray(at + needle.length);
      }
      const safe = rest.length - overlap(rest, needle);
      emit(rest.subarray(0, safe));
      held = Buffer.from(rest.subarray(safe));
    },
    end: () => emit(held),
  };
}

/** Passes on a file that a task's output was collected in. */
export function replayFile(file: string, destination: number): void {
  const descriptor = fs.openSync(file, 'r');
  const buffer = Buffer.alloc(64 * 1024);
  for (let size; (size = fs.readSync(descriptor, buffer)) > 0;) writeFully(destination, buffer.subarray(0, size));
  fs.closeSync(descriptor);
}

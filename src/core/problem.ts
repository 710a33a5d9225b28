import messages from '../../runtime/messages.cjs';

export const {Problem, explain, some, suggest} = messages;

/** The file is valid, but not in a shape that we can change safely. */
export class NotEditable extends Error {}

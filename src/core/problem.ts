export {explain, listSome as some, Problem, suggest} from '../../runtime/model/problem.js';

/** The file is valid, but not in a shape that we can change safely. */
export class NotEditable extends Error {}

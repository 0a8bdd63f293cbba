import type { Subject } from '../subject.js';
import { ASYNC } from './async.js';
import { CONTAINERS } from './containers.js';
import { CRASHING } from './crashing.js';
import { PROTOCOLS } from './protocols.js';

export const SUBJECTS: Subject<unknown>[] = [...CONTAINERS, ...PROTOCOLS, ...ASYNC, ...CRASHING];

/** The one that a contender's process is to search. */
export const chosen = (): Subject<unknown> => SUBJECTS[Number(process.env.PEERS_SUBJECT)]!;

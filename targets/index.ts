export { type CacheKit, type CacheOptions, cacheTarget } from './ready-made/cache.js';
export { type Contents, containerTarget } from './ready-made/container-target.js';
export { FallibleKey } from './ready-made/fallible-key.js';
export type { Kit } from './ready-made/kit.js';
export { type MapOptions, mapTarget } from './ready-made/map.js';
export { type PriorityQueueOptions, priorityQueueTarget } from './ready-made/priority-queue.js';
export { type SetOptions, setTarget } from './ready-made/set.js';

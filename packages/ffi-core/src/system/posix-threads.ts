import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { posix, type SystemFunction, systemAddress, systemFunction } from "./symbols.ts";
import type { Threads } from "./system.ts";

const pthread = (name: string, count: number): SystemFunction =>
  systemFunction(`pthread_${name}`, Array(count).fill("pointer"), "i32");
const [initMutex, initCond] = [pthread("mutex_init", 2), pthread("cond_init", 2)];
const [destroyCond, destroyAttributes] = [pthread("cond_destroy", 1), pthread("attr_destroy", 1)];
const [initAttributes, setStackSize] = [pthread("attr_init", 1), pthread("attr_setstacksize", 2)];
const [create, detach] = [pthread("create", 4), pthread("detach", 1)];

/** Where the system leaves its answers: two words, and after them a `pthread_attr_t`. */
const answers = once(() => {
  const words = new BigUint64Array(new ArrayBuffer(256));
  const address = backend.addressOf(words);
  return { words, address, attributes: address + 16 };
});

export const posixThreads: Threads = {
  functions: () => ({
    currentThread: systemAddress("pthread_self"),
    lock: systemAddress("pthread_mutex_lock"),
    unlock: systemAddress("pthread_mutex_unlock"),
    wait: systemAddress("pthread_cond_wait"),
    wakeAll: systemAddress("pthread_cond_broadcast"),
    join: systemAddress("pthread_join"),
    write: systemAddress("write"),
    standardError: 2,
    posix: {
      clock: systemAddress("clock_gettime"),
      waitUntil: systemAddress("pthread_cond_timedwait"),
      setCancelState: systemAddress("pthread_setcancelstate"),
      cancelDisabled: posix.cancelDisabled,
    },
  }),
  current: systemFunction("pthread_self", [], "pointer"),
  initLock(address) {
    if (initMutex(address, 0)) throw new Error("the system could not make a lock");
  },
  initCondition(address) {
    if (initCond(address, 0)) throw new Error("the system could not make a condition variable");
  },
  destroyCondition: destroyCond,
  start(routine, argument, stackSize) {
    const { words, address, attributes } = answers();
    if (initAttributes(attributes)) return 0;
    const hasFailed = setStackSize(attributes, stackSize) || create(address, attributes, routine, argument);
    destroyAttributes(attributes);
    return hasFailed ? 0 : Number(words[0]);
  },
  detach,
};

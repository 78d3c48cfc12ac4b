import { backend } from "../backend.ts";
import { once } from "../once.ts";
import { posix, systemAddress, systemFunction } from "./symbols.ts";
import { OBJECT_ROOM, type Threads } from "./system.ts";

const initMutex = systemFunction("pthread_mutex_init");
const initCond = systemFunction("pthread_cond_init");
const initAttributes = systemFunction("pthread_attr_init");
const setStackSize = systemFunction("pthread_attr_setstacksize");
const destroyAttributes = systemFunction("pthread_attr_destroy");
const create = systemFunction("pthread_create");

/** Room for the out parameters of `start`: the `pthread_t`, and from byte 16 a `pthread_attr_t`. */
const answers = once(() => {
  const words = new BigUint64Array(new ArrayBuffer(16 + OBJECT_ROOM));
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
    standardError: posix.constants.STDERR_FILENO,
    posix: {
      clock: systemAddress("clock_gettime"),
      waitUntil: systemAddress("pthread_cond_timedwait"),
      setCancelState: systemAddress("pthread_setcancelstate"),
    },
  }),
  current: systemFunction("pthread_self"),
  initLock(address) {
    if (initMutex(address, 0)) throw new Error("the system could not make a lock");
  },
  initCondition(address) {
    if (initCond(address, 0)) throw new Error("the system could not make a condition variable");
  },
  destroyCondition: systemFunction("pthread_cond_destroy"),
  start(routine, argument, stackSize) {
    const { words, address, attributes } = answers();
    if (initAttributes(attributes)) return 0;
    const hasFailed = setStackSize(attributes, stackSize) || create(address, attributes, routine, argument);
    destroyAttributes(attributes);
    return hasFailed ? 0 : Number(words[0]);
  },
  detach: systemFunction("pthread_detach"),
};

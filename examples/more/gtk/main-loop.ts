// GLib's main loop inside JavaScript's. All of GTK runs on the JavaScript thread: another thread only sleeps in `poll`.
import { alloc, c } from "offsetof";
import * as h from "./bindings.ts";

/** Handles events until `isDone`, and gives how often it woke. */
export async function mainLoop(isDone: () => boolean): Promise<number> {
  const context = h.g_main_context_default();
  const [priority, timeout] = [{ value: 0 }, { value: 0 }];
  let [wakings, count] = [0, 0];
  h.g_main_context_acquire(context);
  while (!isDone()) {
    const room = count;
    using files = alloc(c.array(h.GPollFD, room + 1));
    h.g_main_context_prepare(context, priority);
    count = h.g_main_context_query(context, priority.value, timeout, files, room);
    if (count > room) continue;
    await h.g_poll(files, count, timeout.value);
    if (h.g_main_context_check(context, priority.value, files, count)) h.g_main_context_dispatch(context);
    wakings++;
  }
  h.g_main_context_release(context);
  return wakings;
}

/** Call it after using GTK from a timer or a promise. GLib does not expect its own thread to run while it sleeps. */
export const wake = (): void => h.g_main_context_wakeup(null);

// A window with a button, whose signal runs while timers and promises go on. Without a display, use xvfb-run.
import { setTimeout as sleep } from "node:timers/promises";
import { callback } from "offsetof";
import * as gtk from "./bindings.ts";
import { mainLoop, wake } from "./main-loop.ts";

gtk.gtk_init(null, null);
const window = gtk.GTK_WINDOW(gtk.gtk_window_new(gtk.GTK_WINDOW_TOPLEVEL));
const button = gtk.GTK_BUTTON(gtk.gtk_button_new_with_label("Grüße"));

let isClosed = false;
using onClick = callback(gtk.GtkCallback, (widget) => {
  console.log(`clicked: ${gtk.gtk_button_get_label(gtk.GTK_BUTTON(widget))}`);
  gtk.gtk_widget_destroy(window);
});
using onDestroy = callback(gtk.GtkCallback, () => {
  isClosed = true;
});
gtk.g_signal_connect(button, "clicked", gtk.G_CALLBACK(onClick), null);
gtk.g_signal_connect(window, "destroy", gtk.G_CALLBACK(onDestroy), null);

// A GtkWindow starts with a GtkContainer, and a GtkButton with a GtkWidget, so neither needs a cast.
gtk.gtk_container_add(window, button);
gtk.gtk_widget_show_all(window);
try {
  gtk.gtk_window_set_icon_from_file(window, "/absent.png");
} catch (error) {
  console.log(`${error}`);
}

const running = mainLoop(() => isClosed);
for (const tick of [1, 2, 3]) console.log(await sleep(300, `tick ${tick}`));
// GTK shows the button as pressed, and its main loop sends the signal a moment later.
gtk.gtk_widget_activate(button);
wake();
console.log("pressed");
console.log(`the loop slept while nothing happened: ${(await running) < 100}`);

import type { ImportConfig } from "offsetof";

export default {
  header: "gtk/gtk.h",
  pkgConfig: "gtk+-3.0",
  library: { name: "gtk-3" },
  output: "bindings.ts",
  only: [
    "gtk_{init,window_*,button_*,container_add,widget_show_all,widget_activate,widget_destroy}",
    "GTK_{WINDOW,BUTTON,CONTAINER},GtkCallback,G_CALLBACK,g_signal_connect,g_main_context_*,g_poll,g_error_free",
  ],
  errors: { "gtk_*": { from: "GError **", when: "nonnull", message: "GError.message", free: "g_error_free" } },
  out: ["g_main_context_prepare(priority)", "g_main_context_query(2)"],
  async: "g_poll",
} satisfies ImportConfig;

// What main.ts does, in C, with GLib's own main loop and timers.
#include <gtk/gtk.h>

static void on_click(GtkButton *button, GtkWidget *window) {
  printf("clicked: %s\n", gtk_button_get_label(button));
  gtk_widget_destroy(window);
}

static gboolean on_tick(gpointer button) {
  static int tick;
  printf("tick %d\n", ++tick);
  if (tick == 3 && gtk_widget_activate(button)) puts("pressed");
  return tick < 3;
}

int main(void) {
  gtk_init(NULL, NULL);
  GtkWidget *window = gtk_window_new(GTK_WINDOW_TOPLEVEL), *button = gtk_button_new_with_label("Grüße");
  g_signal_connect(button, "clicked", G_CALLBACK(on_click), window);
  g_signal_connect(window, "destroy", gtk_main_quit, NULL);
  gtk_container_add(GTK_CONTAINER(window), button);
  gtk_widget_show_all(window);
  GError *error = NULL;
  if (!gtk_window_set_icon_from_file(GTK_WINDOW(window), "/absent.png", &error))
    printf("Error: gtk_window_set_icon_from_file failed with %d: %s\n", error->code, error->message);
  g_timeout_add(300, on_tick, button);
  gtk_main();
}

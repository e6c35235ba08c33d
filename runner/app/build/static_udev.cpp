// Debian's static hwloc refers to libudev, which has no static form. hwloc uses it only to name disks, and goes on
// without it when udev_new() gives null.
extern "C" {
void* udev_new() { return nullptr; }
void* udev_unref(void* /*context*/) { return nullptr; }
void* udev_device_new_from_subsystem_sysname(void* /*context*/, const char* /*subsystem*/, const char* /*name*/) {
  return nullptr;
}
const char* udev_device_get_property_value(void* /*device*/, const char* /*key*/) { return nullptr; }
void* udev_device_unref(void* /*device*/) { return nullptr; }
}

#include "window.hpp"

#include <epoxy/gl.h>

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <fmt/format.h>

#include "gui.hpp"
#include "plumbline/error.hpp"
#include "style.hpp"

namespace plumbline {
namespace {

[[noreturn]] void fail_to_open(const char* what) {
  const char* cause = nullptr;
  glfwGetError(&cause);
  const std::string message =
      fmt::format("{} ({}). {}", what, cause == nullptr ? "no reason given" : cause, kHeadlessCommands);
  glfwTerminate();
  throw InputError(message);
}

GLFWwindow* create(int width, int height, int samples, bool visible) {
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  glfwWindowHint(GLFW_SAMPLES, samples);
  glfwWindowHint(GLFW_VISIBLE, visible ? GLFW_TRUE : GLFW_FALSE);
  GLFWwindow* window = glfwCreateWindow(width, height, "Plumbline", nullptr, nullptr);
  if (window == nullptr) fail_to_open("The display cannot open an OpenGL 3.3 window");
  glfwMakeContextCurrent(window);
  return window;
}

Window& owner_of(GLFWwindow* handle) { return *static_cast<Window*>(glfwGetWindowUserPointer(handle)); }

}  // namespace

Window::Window(int width, int height, float scale) {
  if (glfwInit() == GLFW_FALSE) fail_to_open("There is no display for the window");
  // A first, hidden window tells the screen's density, and whether multisampling would be done in software.
  GLFWwindow* probe = create(200, 200, 0, false);
  const bool software =
      std::string_view(reinterpret_cast<const char*>(glGetString(GL_RENDERER))).find("pipe") !=
      std::string_view::npos;
  float density = 1;
  int pixels = 200;
  glfwGetWindowContentScale(probe, &density, nullptr);
  glfwGetFramebufferSize(probe, &pixels, nullptr);
  glfwDestroyWindow(probe);
  const float framebuffer_scale = pixels / 200.0F;
  if (scale == 0) scale = std::max(1.0F, density / framebuffer_scale);
  handle_ = create(static_cast<int>(width * scale), static_cast<int>(height * scale), software ? 0 : 4, true);
  glfwSwapInterval(1);
  listen();
  ImGui::CreateContext();
  apply_style(scale, framebuffer_scale);
  ImGui_ImplGlfw_InitForOpenGL(handle_, true);
  ImGui_ImplOpenGL3_Init("#version 330 core");
}

Window::~Window() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
  glfwDestroyWindow(handle_);
  glfwTerminate();
}

void Window::listen() {
  glfwSetWindowUserPointer(handle_, this);
  const auto touch = [](GLFWwindow* handle, auto... /*details*/) { owner_of(handle).touched_ = true; };
  glfwSetCursorPosCallback(handle_, touch);
  glfwSetMouseButtonCallback(handle_, touch);
  glfwSetScrollCallback(handle_, touch);
  glfwSetWindowRefreshCallback(handle_, touch);
  glfwSetFramebufferSizeCallback(handle_, touch);
  glfwSetKeyCallback(handle_, [](GLFWwindow* handle, int key, int /*code*/, int action, int modifiers) {
    Window& window = owner_of(handle);
    window.touched_ = true;
    const bool acts =
        action == GLFW_PRESS || (action == GLFW_REPEAT && (key == GLFW_KEY_LEFT || key == GLFW_KEY_RIGHT));
    if (acts && !ImGui::GetIO().WantTextInput)
      window.keys_.push_back({key, (modifiers & GLFW_MOD_SHIFT) != 0});
  });
}

bool Window::wait(double seconds) {
  if (seconds > 0 && !touched_)
    glfwWaitEventsTimeout(seconds);
  else
    glfwPollEvents();
  return std::exchange(touched_, false);
}

bool Window::closing() const { return glfwWindowShouldClose(handle_) != 0; }

void Window::set_title(const std::string& title) {
  if (std::exchange(title_, title) != title) glfwSetWindowTitle(handle_, title.c_str());
}

void Window::render(const std::function<void()>& draw) {
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  ImGui::NewFrame();
  draw();
  ImGui::Render();
  glClearColor(1, 1, 1, 1);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

Picture Window::picture(std::optional<Area> part) const {
  const ImGuiIO& io = ImGui::GetIO();
  const Area area = part.value_or(Area{0, 0, io.DisplaySize.x, io.DisplaySize.y});
  const auto pixels = [&](float length) {
    return static_cast<int>(std::lround(length * io.DisplayFramebufferScale.x));
  };
  Picture picture{std::max(pixels(area.width), 1), std::max(pixels(area.height), 1)};
  picture.pixels.resize(picture.width * picture.height);
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glReadPixels(pixels(area.left), pixels(io.DisplaySize.y - area.top - area.height), picture.width,
               picture.height, GL_RGB, GL_UNSIGNED_BYTE, picture.pixels.data());
  // OpenGL starts at the bottom.
  const auto row = [&](int index) { return picture.pixels.begin() + index * picture.width; };
  for (int i = 0; i < picture.height / 2; ++i)
    std::swap_ranges(row(i), row(i + 1), row(picture.height - 1 - i));
  return picture;
}

void Window::hide() {
  glfwHideWindow(handle_);
  glfwPollEvents();
}

void Window::ignore_pointer() { ImGui::GetIO().ConfigFlags |= ImGuiConfigFlags_NoMouse; }
void Window::present() { glfwSwapBuffers(handle_); }
void Window::ignore_refresh_rate() { glfwSwapInterval(0); }

}  // namespace plumbline

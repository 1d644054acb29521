#include "sw/map/python_mapper.hpp"

#include <array>
#include <cerrno>
#include <cstring>

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "common/files.hpp"
#include "hw/spec/config/python_mappers.hpp"
#include "sw/map/foreign_ous.hpp"

namespace bitfold {
namespace {

/// One for each plane, so that threads and forked workers need not take turns on a shared one.
class MapperConnection {
 public:
  MapperConnection() : socket_(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0)) {}
  ~MapperConnection() { ::close(socket_); }
  MapperConnection(const MapperConnection&) = delete;
  MapperConnection& operator=(const MapperConnection&) = delete;

  /// Both the request and the answer end where their sender stops.
  std::string ask(const Path& path, std::string_view request) const {
    sockaddr_un address{.sun_family = AF_UNIX};
    path.native().copy(address.sun_path, sizeof address.sun_path - 1);
    retry([&] {
      return ::connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address);
    });
    while (!request.empty()) {
      request.remove_prefix(
          retry([&] { return ::send(socket_, request.data(), request.size(), MSG_NOSIGNAL); }));
    }
    ::shutdown(socket_, SHUT_WR);
    std::string answer;
    std::array<char, 1 << 14> buffer;
    while (const size_t count =
               retry([&] { return ::recv(socket_, buffer.data(), buffer.size(), 0); })) {
      answer.append(buffer.data(), count);
    }
    return answer;
  }

 private:
  template <class Call>
  static size_t retry(const Call& call) {
    while (true) {
      const ssize_t result = call();
      if (result >= 0) return result;
      if (errno != EINTR) throw InputError("Python does not answer: {}", std::strerror(errno));
    }
  }

  int socket_;
};

std::vector<Ou> map_in_python(const Plane& plane, const Config& config) {
  const std::string& name = config.compiler.mapper;
  const Architecture& arch = config.arch;
  return at_place("mapper " + name, [&] {
    if (std::ranges::count(python_mapper_names(), name) == 0)
      throw InputError("is a Python function, and only the Python package can be given one");
    const std::string head = fmt::format(
        "{} {} crossbar.rows={} crossbar.cols={} crossbar.cell_bits={} ou.height={} ou.width={} "
        "ou.fanout={} seed={}\n",
        plane.rows, plane.cols, arch.crossbar_rows, arch.crossbar_cols, arch.cell_bits,
        arch.ou_height, arch.ou_width, arch.fanout, config.seed);
    const std::string answer = MapperConnection().ask(python_mapper_folder() / name,
                                                      head + std::string(text_of(plane.cells)));
    // A plus leads the OUs, and a minus says what is wrong with them.
    if (answer.empty()) throw InputError("Python does not answer");
    if (answer[0] != '+') throw InputError("{}", answer.substr(1));
    return read_foreign_ous(std::string_view(answer).substr(1), plane, arch);
  });
}

}  // namespace

Mapper python_function_mapper() {
  return {map_in_python, Saving::kEqualColumns};
}

}  // namespace bitfold

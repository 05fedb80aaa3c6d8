#include "viewer/web/server.hpp"

#include <fmt/format.h>
#include <httplib.h>

#include <algorithm>
#include <list>
#include <nlohmann/json.hpp>
#include <random>
#include <regex>

#include "job/recovery.hpp"
#include "readers/embedded_file.hpp"
#include "request/values.hpp"
#include "viewer/input.hpp"

namespace lsys {

/// The files of page/.
std::span<const EmbeddedFile> page_files();

namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* kLoopback = "127.0.0.1";
constexpr int kUsualPort = 8765;
constexpr std::size_t kLargestRequest = 1 << 20;
constexpr std::size_t kMostTabs = 8;  // Each may take all of --memory.
constexpr std::size_t kConnections = 64;
constexpr const char* kBytes = "application/octet-stream";  // The library does not compress these.

std::string random_name() {
  std::random_device device;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", device(), device(), device(), device());
}

/// It takes as long wherever they differ.
bool starts_with_secret(std::string_view text, std::string_view secret) {
  if (text.size() < secret.size()) return false;
  int differences = 0;
  for (std::size_t i = 0; i < secret.size(); ++i) differences |= text[i] ^ secret[i];
  return differences == 0;
}

/// A tunnel may end at any port.
bool names_loopback(const std::string& host) {
  static const std::regex kHost(R"((localhost|127\.0\.0\.1|\[::1\])(:\d{1,5})?)",
                                std::regex::icase);
  return host.size() < 32 && std::regex_match(host, kHost);
}

void refuse(Response& response, int status, const std::string& cause) {
  response.status = status;
  response.set_content(cause, "text/plain; charset=utf-8");
}

struct NoSuchTab : std::exception {};

/// The tabs that were used last. A page whose tab has gone opens another from its address.
class Tabs {
 public:
  explicit Tabs(const Served& served) : served_(served) {}

  std::string open() {
    std::shared_ptr<Tab> dropped;  // It stops its work outside the lock.
    const std::lock_guard lock(mutex_);
    if (tabs_.size() == kMostTabs) {
      dropped = std::move(tabs_.back().second);
      tabs_.pop_back();
    }
    return tabs_.emplace_front(random_name(), std::make_shared<Tab>(served_)).first;
  }

  std::shared_ptr<Tab> find(const Request& request, bool closes = false) {
    const std::lock_guard lock(mutex_);
    const auto found = std::ranges::find(tabs_, request.get_param_value("tab"), &Entry::first);
    if (found == tabs_.end()) throw NoSuchTab();
    tabs_.splice(tabs_.begin(), tabs_, found);
    std::shared_ptr<Tab> tab = found->second;
    if (closes) tabs_.pop_front();
    return tab;
  }

 private:
  using Entry = std::pair<std::string, std::shared_ptr<Tab>>;

  const Served& served_;
  std::mutex mutex_;
  std::list<Entry> tabs_;
};

void guard(httplib::Server& server, const std::string& root) {
  server.set_payload_max_length(kLargestRequest);
  server.set_default_headers(
      {{"Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
       {"Referrer-Policy", "no-referrer"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cache-Control", "no-store"}});
  server.set_pre_routing_handler([root](const Request& request, Response& response) {
    if (!names_loopback(request.get_header_value("Host"))) {
      refuse(response, 403, "lsys serves only the loopback address, such as localhost");
    } else if (!starts_with_secret(request.path, root)) {
      refuse(response, 403, "open the address that lsys serve has printed, with its token");
    } else if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
               (request.method != "GET" && !request.has_header("Content-Length"))) {
      refuse(response, 411, "a request must state its true length");
    } else if (std::strtoull(request.get_header_value("Content-Length").c_str(), nullptr, 10) >
               kLargestRequest) {
      refuse(response, 413, "a request may have at most 1 MiB");
    } else {
      return httplib::Server::HandlerResponse::Unhandled;
    }
    response.set_header("Connection", "close");  // Its body has not been read.
    return httplib::Server::HandlerResponse::Handled;
  });
  server.set_exception_handler(
      [](const Request& /*request*/, Response& response, const std::exception_ptr& failure) {
        try {
          std::rethrow_exception(failure);
        } catch (const NoSuchTab&) {
          refuse(response, 410, "this tab has been closed");
        } catch (const nlohmann::json::exception&) {
          refuse(response, 400, "this is not a list of actions");
        } catch (const InputError& error) {
          refuse(response, 422, error.what());
        } catch (const std::exception& error) {
          refuse(response, 500, cause_of(error));
        }
      });
}

void route_page(httplib::Server& server, const std::string& root) {
  for (const auto& [name, path, type] : {std::array{"index", "", "text/html"},
                                         {"style", "style.css", "text/css"},
                                         {"main", "main.js", "text/javascript"},
                                         {"link", "link.js", "text/javascript"},
                                         {"stage", "stage.js", "text/javascript"},
                                         {"panel", "panel.js", "text/javascript"}}) {
    const std::string_view text = std::ranges::find(page_files(), name, &EmbeddedFile::name)->text;
    server.Get(root + path,
               [text, type = std::string(type)](const Request& /*request*/, Response& response) {
                 response.set_content(text.data(), text.size(), type + "; charset=utf-8");
               });
  }
  server.Get(root + "thumbnail", [](const Request& request, Response& response) {
    response.set_content(png_of(draw_thumbnail(request.get_param_value("system"))), "image/png");
  });
}

void send(const std::shared_ptr<Download>& download, Response& response) {
  response.set_header("Content-Disposition", "attachment");
  response.set_chunked_content_provider(
      kBytes, [download](std::size_t /*offset*/, httplib::DataSink& sink) {
        try {
          const std::string bytes = download->take();
          if (!bytes.empty()) return sink.write(bytes.data(), bytes.size());
          sink.done();
          return true;
        } catch (const std::exception&) {
          return false;  // The connection breaks off, so the browser keeps no half of a file.
        }
      });
}

void route_tabs(httplib::Server& server, const std::string& root, const Served& served,
                Tabs& tabs) {
  server.Post(root + "open", [&](const Request& /*request*/, Response& response) {
    nlohmann::json told{{"tab", tabs.open()},
                        {"bundled", bundled_systems()},
                        {"offersBundled", served.offers_bundled}};
    for (const InputHelp& row : common_input_help())
      told["help"].push_back({row.input, row.effect});
    response.set_content(told.dump(), kBytes);
  });
  server.Post(root + "close", [&](const Request& request, Response& /*response*/) {
    tabs.find(request, /*closes=*/true);
  });
  server.Post(root + "act", [&](const Request& request, Response& /*response*/) {
    tabs.find(request)->act(nlohmann::json::parse(request.body));
  });
  server.Get(root + "news", [&](const Request& request, Response& response) {
    response.set_content(
        tabs.find(request)->news(read_whole_number(request.get_param_value("picture"))), kBytes);
  });
  server.Post(root + "download", [&](const Request& request, Response& response) {
    response.set_content(tabs.find(request)->start_download(request.get_param_value("format"),
                                                            request.get_param_value("size")),
                         kBytes);
  });
  server.Get(root + "download", [&](const Request& request, Response& response) {
    const std::shared_ptr<Download> download = tabs.find(request)->take_download();
    download ? send(download, response) : refuse(response, 404, "no download has been started");
  });
}

}  // namespace

void serve(const Served& served, std::optional<int> port,
           const std::function<void(const std::string&, int)>& announce) {
  const std::string root = "/" + random_name() + "/";
  Tabs tabs(served);
  httplib::Server server;
  server.new_task_queue = [] { return new httplib::ThreadPool(kConnections); };
  server.set_tcp_nodelay(true);
  server.set_keep_alive_max_count(1 << 20);
  server.set_write_timeout(std::chrono::minutes(10));  // A browser may first ask where to save.
  // The library's default would let another program share the port.
  server.set_socket_options([](int socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  guard(server, root);
  route_page(server, root);
  route_tabs(server, root, served, tabs);

  int bound = port.value_or(kUsualPort);
  if (bound == 0 || !server.bind_to_port(kLoopback, bound))
    bound = port.value_or(0) == 0 ? server.bind_to_any_port(kLoopback) : -1;
  if (bound < 0)
    throw Error(
        fmt::format("cannot listen on port {}; --port 0 takes a free one", port.value_or(0)));
  announce(fmt::format("http://{}:{}{}", kLoopback, bound, root), bound);
  server.listen_after_bind();
}

}  // namespace lsys

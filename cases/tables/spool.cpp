// A list is its label and its length, and then each text after its own length.

#include "cases/tables/spool.hpp"

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <system_error>

namespace dptrain {
namespace {

using ListHead = std::array<std::size_t, 2>;

void check_temporary(bool succeeded) {
  if (!succeeded)
    throw std::system_error(errno, std::generic_category(),
                            "the table cannot be kept in a temporary file");
}

}  // namespace

void Spool::go_to(std::size_t place, bool to_write) {
  if (!file_) file_.reset(std::tmpfile());
  check_temporary(file_ != nullptr);
  if (place != position_ || to_write != is_writing_)
    check_temporary(std::fseek(file_.get(), static_cast<long>(place), SEEK_SET) == 0);
  is_writing_ = to_write;
}

void Spool::append(std::size_t label, const std::vector<std::string>& texts) {
  go_to(size_, true);
  bytes_.assign(sizeof(ListHead), '\0');
  for (const std::string& text : texts) {
    const auto length = static_cast<std::uint32_t>(text.size());
    bytes_.append(reinterpret_cast<const char*>(&length), sizeof(length)).append(text);
  }
  const ListHead head{label, bytes_.size() - sizeof(ListHead)};
  std::memcpy(bytes_.data(), head.data(), sizeof(head));
  check_temporary(std::fwrite(bytes_.data(), 1, bytes_.size(), file_.get()) == bytes_.size());
  position_ = size_ += bytes_.size();
}

std::size_t Spool::read(std::size_t& place, std::vector<std::string>& texts) {
  go_to(place, false);
  ListHead head{};
  check_temporary(std::fread(head.data(), sizeof(head), 1, file_.get()) == 1);
  bytes_.resize(head[1]);
  check_temporary(std::fread(bytes_.data(), 1, bytes_.size(), file_.get()) == bytes_.size());
  texts.clear();
  for (std::size_t at = 0; at < bytes_.size(); at += texts.back().size()) {
    std::uint32_t length = 0;
    std::memcpy(&length, &bytes_[at], sizeof(length));
    at += sizeof(length);
    texts.emplace_back(bytes_, at, length);
  }
  position_ = place += sizeof(head) + bytes_.size();
  return head[0];
}

}  // namespace dptrain

#include "flowfile/source.h"

#include "flowfile/dataset.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

static flowfile_status too_large(flowfile_error *error, const char *what) {
  return FLOWFILE_FAIL(error, FLOWFILE_TOO_LARGE, "%s is larger than the limit of %d MiB", what,
                       FLOWFILE_MAX_BYTES >> 20);
}

static void unmap(flowfile_source *source) {
  if (source->mapping) {
    munmap(source->mapping, source->mapped);
    source->mapping = NULL;
  }
}

static flowfile_status map(int file, flowfile_source *source, flowfile_error *error) {
  struct stat about;
  if (fstat(file, &about) != 0 || !S_ISREG(about.st_mode)) {
    return FLOWFILE_REFUSE(error, "%s is not a regular file", source->path);
  }
  if (about.st_size > FLOWFILE_MAX_BYTES) {
    return too_large(error, "the file");
  }
  if (about.st_size == 0) {
    return FLOWFILE_REFUSE(error, "the file is empty");
  }
  void *mapping = mmap(NULL, (size_t)about.st_size, PROT_READ, MAP_PRIVATE, file, 0);
  if (mapping == MAP_FAILED) {
    return flowfile_system_error(error, "read the file");
  }
  unmap(source);
  source->mapping = mapping;
  source->mapped = (size_t)about.st_size;
  source->bytes = (text_span){mapping, (const char *)mapping + source->mapped};
  return FLOWFILE_OK;
}

static bool is_gzip(const unsigned char *bytes, size_t count) {
  return count >= 2 && bytes[0] == 0x1F && bytes[1] == 0x8B;
}

static flowfile_status pump(z_stream *stream, int file, flowfile_error *error) {
  unsigned char buffer[1 << 15];
  size_t total = 0;
  for (;;) {
    stream->next_out = buffer;
    stream->avail_out = sizeof buffer;
    const int outcome = inflate(stream, Z_NO_FLUSH);
    if (outcome != Z_OK && outcome != Z_STREAM_END) {
      return FLOWFILE_REFUSE(error, "the gzip data is damaged or cut short");
    }
    const size_t made = sizeof buffer - stream->avail_out;
    total += made;
    if (total > FLOWFILE_MAX_BYTES) {
      return too_large(error, "the inflated file");
    }
    if (!flowfile_write_all(file, buffer, made)) {
      return flowfile_system_error(error, "inflate the file");
    }
    if (outcome == Z_STREAM_END && !is_gzip(stream->next_in, stream->avail_in)) {
      return FLOWFILE_OK;
    }
    if (outcome == Z_STREAM_END) { /* another member follows */
      inflateReset(stream);
    }
  }
}

static flowfile_status inflate_to(const flowfile_source *source, int file, flowfile_error *error) {
  z_stream stream = {.next_in = source->mapping, .avail_in = (uInt)source->mapped};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) {
    return FLOWFILE_NO_MEMORY(error);
  }
  const flowfile_status status = pump(&stream, file, error);
  inflateEnd(&stream);
  return status;
}

/* Whether the trailer states a size past the limit. In a file that was cut short those bytes are
 * arbitrary, so only a size that deflate could reach is believed. */
static bool says_too_large(const flowfile_source *source) {
  uint32_t size = 0;
  if (source->mapped > sizeof size) {
    memcpy(&size, source->bytes.end - sizeof size, sizeof size);
  }
  return size > FLOWFILE_MAX_BYTES && size / 1032 < source->mapped;
}

static flowfile_status inflate_source(flowfile_source *source, flowfile_error *error) {
  if (says_too_large(source)) {
    return FLOWFILE_FAIL(error, FLOWFILE_TOO_LARGE,
                         "by its gzip trailer the file inflates past the limit of %d MiB, unless "
                         "it was cut short",
                         FLOWFILE_MAX_BYTES >> 20);
  }
  /* NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment */
  const char *folder = getenv("TMPDIR");
  folder = folder && folder[0] ? folder : "/tmp";
  const size_t size = strlen(folder) + sizeof "/owns-flow-XXXXXX";
  char *path = malloc(size);
  if (!path) {
    return FLOWFILE_NO_MEMORY(error);
  }
  snprintf(path, size, "%s/owns-flow-XXXXXX", folder);
  const int file = mkstemp(path);
  if (file < 0) {
    const flowfile_status status = flowfile_system_error(error, "make a temporary file in $TMPDIR");
    free(path);
    return status;
  }
  fcntl(file, F_SETFD, FD_CLOEXEC);
  source->path = source->temporary = path;
  source->gzip = true;
  flowfile_status status = inflate_to(source, file, error);
  if (status == FLOWFILE_OK) {
    status = map(file, source, error);
  }
  close(file);
  return status;
}

flowfile_status flowfile_source_open(const char *path, flowfile_source *source,
                                     flowfile_error *error) {
  *source = (flowfile_source){.path = path};
  const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) {
    const bool users_fault = errno == ENOENT || errno == EACCES || errno == ENOTDIR;
    char action[400];
    snprintf(action, sizeof action, "open %s", path);
    const flowfile_status status = flowfile_system_error(error, action);
    return users_fault ? FLOWFILE_BAD_INPUT : status;
  }
  const flowfile_status status = map(file, source, error);
  close(file);
  FLOWFILE_TRY(status);
  return is_gzip(source->mapping, source->mapped) ? inflate_source(source, error) : FLOWFILE_OK;
}

/* By the byte-order mark, or by the zero bytes of two ASCII characters. NULL for any other text. */
static const char *wide_encoding(text_span text) {
  const unsigned char *b = (const unsigned char *)text.begin;
  if (text_length(text) < 4) {
    return NULL;
  }
  if (memcmp(b, "\xFF\xFE\0\0", 4) == 0) {
    return "UTF-32LE";
  }
  if (memcmp(b, "\0\0\xFE\xFF", 4) == 0) {
    return "UTF-32BE";
  }
  if (memcmp(b, "\xFF\xFE", 2) == 0 || (b[0] && !b[1] && b[2] && !b[3])) {
    return "UTF-16LE";
  }
  return memcmp(b, "\xFE\xFF", 2) == 0 || (!b[0] && b[1] && !b[2] && b[3]) ? "UTF-16BE" : NULL;
}

flowfile_status flowfile_source_decode(flowfile_source *source, flowfile_error *error) {
  const char *encoding = wide_encoding(source->bytes);
  if (encoding) {
    size_t left = text_length(source->bytes);
    size_t room = left + left / 2;
    source->decoded = malloc(room);
    if (!source->decoded) {
      return FLOWFILE_NO_MEMORY(error);
    }
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
      return flowfile_system_error(error, "convert the text to UTF-8");
    }
    char *from = (char *)source->bytes.begin;
    char *to = source->decoded;
    iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
    if (left > 0) {
      return FLOWFILE_REFUSE(error, "the file begins as %s text, but is damaged at byte %zu",
                             encoding, text_length(source->bytes) - left);
    }
    source->bytes = (text_span){source->decoded, to};
  }
  while (text_starts(source->bytes, "\xEF\xBB\xBF")) {
    source->bytes.begin += 3;
  }
  /* Old DOS programs end a file with Ctrl-Z, and some instruments pad it with zeros. */
  while (text_length(source->bytes) > 0 &&
         (!source->bytes.end[-1] || source->bytes.end[-1] == 26)) {
    source->bytes.end--;
  }
  return FLOWFILE_OK;
}

void flowfile_source_close(flowfile_source *source) {
  unmap(source);
  if (source->temporary) {
    unlink(source->temporary);
  }
  free(source->temporary);
  free(source->decoded);
}

void flowfile_forbid_opening(void) {
  if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, 0}) != 0) {
    _exit(EXIT_FAILURE);
  }
}

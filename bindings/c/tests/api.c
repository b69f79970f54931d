/* The whole interface, as a C program uses it. Every buffer is allocated at its exact length. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "aifvzip.h"

#define CHECK(condition)                                                      \
    do {                                                                      \
        if (!(condition)) {                                                   \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);   \
            exit(EXIT_FAILURE);                                               \
        }                                                                     \
    } while (0)

#define CHECK_STATUS(result, name) CHECK(aifvzip_error_status(result) == AIFVZIP_STATUS_##name)

typedef struct {
    unsigned char *bytes;
    size_t len;
} buffer;

static buffer allocate(size_t len) {
    buffer fresh = {len ? malloc(len) : NULL, len};
    CHECK(fresh.bytes || !len);
    return fresh;
}

static buffer copy_of(const void *bytes, size_t len) {
    buffer copy = allocate(len);
    if (len) memcpy(copy.bytes, bytes, len);
    return copy;
}

/* Three bytes in four are 'a'. */
static buffer skewed(size_t len) {
    buffer data = allocate(len);
    uint32_t state = 1;
    for (size_t i = 0; i < len; i++) {
        state = state * 1664525u + 1013904223u;
        data.bytes[i] = state >> 30 ? 'a' : 'b' + (state >> 27);
    }
    return data;
}

static buffer compressed(buffer data, int level) {
    buffer room = allocate(aifvzip_compress_bound(data.len));
    size_t len = aifvzip_compress(room.bytes, room.len, data.bytes, data.len, level);
    CHECK(!aifvzip_is_error(len));
    buffer archive = copy_of(room.bytes, len);
    free(room.bytes);
    return archive;
}

static void round_trip(size_t len, int level) {
    buffer data = skewed(len), archive = compressed(data, level), restored = allocate(len);
    CHECK(len < 1000 || archive.len < len / 3);
    CHECK(aifvzip_decoded_len(archive.bytes, archive.len) == len);
    CHECK(aifvzip_decompress(restored.bytes, len, archive.bytes, archive.len) == len);
    CHECK(!len || !memcmp(restored.bytes, data.bytes, len));
    free(data.bytes), free(archive.bytes), free(restored.bytes);
}

static void every_level_restores_its_input(void) {
    const size_t lens[] = {0, 1, 1000, 70001};
    for (size_t i = 0; i < sizeof lens / sizeof *lens; i++) {
        round_trip(lens[i], AIFVZIP_LEVEL_FAST);
        round_trip(lens[i], AIFVZIP_LEVEL_DEFAULT);
        round_trip(lens[i], AIFVZIP_LEVEL_BEST);
    }
    round_trip(5000000, AIFVZIP_LEVEL_FAST);
}

static void every_short_buffer_is_an_error(void) {
    buffer data = skewed(500), archive = compressed(data, AIFVZIP_LEVEL_FAST);
    for (size_t len = 0; len < data.len; len++) {
        buffer room = allocate(len);
        CHECK_STATUS(aifvzip_decompress(room.bytes, len, archive.bytes, archive.len), BUFFER_TOO_SMALL);
        size_t result = aifvzip_compress(room.bytes, len, data.bytes, data.len, AIFVZIP_LEVEL_FAST);
        if (len < archive.len) CHECK_STATUS(result, BUFFER_TOO_SMALL);
        else CHECK(result == archive.len);
        free(room.bytes);
    }
    free(data.bytes), free(archive.bytes);
}

static void bad_arguments_are_errors(void) {
    char room[64] = {0};
    CHECK_STATUS(aifvzip_compress(NULL, 64, "abc", 3, 0), NULL_POINTER);
    CHECK_STATUS(aifvzip_compress(room, 64, NULL, 3, 0), NULL_POINTER);
    CHECK_STATUS(aifvzip_decompress(NULL, 64, "abc", 3), NULL_POINTER);
    CHECK_STATUS(aifvzip_decompress(room, 64, NULL, 3), NULL_POINTER);
    CHECK_STATUS(aifvzip_decoded_len(NULL, 3), NULL_POINTER);
    CHECK_STATUS(aifvzip_compress(room, 64, room + 63, 1, 0), OVERLAP);
    CHECK_STATUS(aifvzip_decompress(room + 9, 20, room, 10), OVERLAP);
    CHECK_STATUS(aifvzip_compress(room + 3, 61, room, 3, 0), OK);
    CHECK_STATUS(aifvzip_compress(room, 64, "abc", 3, 3), UNKNOWN_LEVEL);
    CHECK_STATUS(aifvzip_compress_bound(SIZE_MAX - 5), TOO_LARGE);
    /* An error that is passed on as a length. */
    CHECK_STATUS(aifvzip_decompress(room, 64, "abc", aifvzip_decoded_len(NULL, 3)), TOO_LARGE);
}

static void each_kind_of_bad_archive_is_told_apart(void) {
    char room[64];
#define CHECK_REFUSED(literal, name) \
    CHECK_STATUS(aifvzip_decompress(room, sizeof room, literal, sizeof literal - 1), name)
    CHECK_REFUSED("plain text", NOT_AIFVZIP);
    CHECK_REFUSED("\211AFV\177\0\0\0", NEWER_FORMAT);
    CHECK_REFUSED("\211AFV\1\0\0\1", CORRUPT);
    CHECK_REFUSED("\211AFV\1\0\0\0junk", TRAILING_BYTES);
    CHECK_REFUSED("\211AFV\1\1code\0\0", NEEDS_SAVED_CODE);
}

static void damage_never_gives_wrong_bytes(void) {
    buffer data = skewed(2000), archive = compressed(data, 0), room = allocate(data.len);
    for (size_t len = 0; len < archive.len; len++) {
        buffer cut = copy_of(archive.bytes, len);
        CHECK_STATUS(aifvzip_decoded_len(cut.bytes, len), TRUNCATED);
        CHECK_STATUS(aifvzip_decompress(room.bytes, room.len, cut.bytes, len), TRUNCATED);
        free(cut.bytes);
    }
    for (size_t bit = 0; bit < 8 * archive.len; bit++) {
        archive.bytes[bit / 8] ^= 1 << bit % 8;
        size_t result = aifvzip_decompress(room.bytes, room.len, archive.bytes, archive.len);
        CHECK(aifvzip_error_status(result) != AIFVZIP_STATUS_INTERNAL);
        CHECK(aifvzip_is_error(result) || !memcmp(room.bytes, data.bytes, data.len));
        archive.bytes[bit / 8] ^= 1 << bit % 8;
    }
    free(data.bytes), free(archive.bytes), free(room.bytes);
}

static void every_result_has_a_text(void) {
    CHECK(!strcmp(aifvzip_error_text(1000), "no error"));
    CHECK(!strcmp(aifvzip_error_text(aifvzip_decoded_len("", 0)), "the archive is truncated"));
    for (size_t status = 1; status <= AIFVZIP_STATUS_INTERNAL; status++) {
        CHECK((size_t)aifvzip_error_status(-status) == status);
        CHECK(strcmp(aifvzip_error_text(-status), aifvzip_error_text(1 - status)));
    }
    unsigned major, minor, patch;
    CHECK(sscanf(aifvzip_version(), "%u.%u.%u", &major, &minor, &patch) == 3);
}

int main(void) {
    void (*const tests[])(void) = {
        every_level_restores_its_input,
        every_short_buffer_is_an_error,
        bad_arguments_are_errors,
        each_kind_of_bad_archive_is_told_apart,
        damage_never_gives_wrong_bytes,
        every_result_has_a_text,
    };
    size_t passed = 0;
    while (passed < sizeof tests / sizeof *tests) tests[passed++]();
    printf("c: %zu passed, 0 failed\n", passed);
    return EXIT_SUCCESS;
}

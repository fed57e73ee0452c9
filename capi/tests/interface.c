/* Tests of libgramfst as its users call it. This is both C and C++; check.sh builds and runs it. */
#define _POSIX_C_SOURCE 200809L

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <gramfst.h>

#define CHECK(condition)                                                 \
    do {                                                                 \
        if (!(condition)) {                                              \
            fprintf(stderr, "line %d: not so: %s\n", __LINE__, #condition); \
            exit(1);                                                     \
        }                                                                \
    } while (0)

/* `call` passes &error, and must fail with this kind and with these words in its message. */
#define FAILS(call, kind, words)                                      \
    do {                                                              \
        GramfstError *error;                                          \
        CHECK(!(call));                                               \
        CHECK(gramfst_error_kind(error) == GRAMFST_ERROR_KIND_##kind); \
        CHECK(has(gramfst_error_message(error), words));              \
        gramfst_error_free(error);                                    \
    } while (0)

enum { THREADS = 4, ROUNDS = 10, SMALL_STACK = 256 << 10 };

static const char DIALLER[] = "#ABNF 1.0; language en; root $call; tag-format <semantics/1.0>;\n"
                              "$call = call $who {out.who = rules.who}\n"
                              "  | fail {out = missing.x}\n"
                              "  | recurse {!{ (function f() { return f() + 1; })() }!};\n"
                              "$who = home;";

static bool has(const char *text, const char *part)
{
    return text && strstr(text, part);
}

static bool is(const char *text, const char *wanted)
{
    return text && strcmp(text, wanted) == 0;
}

/* Options from names and values in turn, up to a NULL. */
static GramfstOptions *options_of(const char *const *pairs)
{
    GramfstOptions *options = gramfst_options_new();
    for (; *pairs; pairs += 2)
        CHECK(gramfst_options_set(options, pairs[0], pairs[1], NULL));
    return options;
}

static GramfstGrammar *compile(const char *name, const char *source, const GramfstOptions *options)
{
    GramfstError *error;
    GramfstGrammar *grammar = gramfst_grammar_from_bytes(name, source, strlen(source), options, &error);
    CHECK(grammar && !error);
    return grammar;
}

/* The decoder outlives both of its arguments. */
static GramfstDecoder *decoder_of(GramfstGrammar *grammar, GramfstOptions *options)
{
    if (!options)
        options = gramfst_options_new();
    /* Under Valgrind a tag can take longer than the default limit. */
    CHECK(gramfst_options_set(options, "tag-time-limit", "600", NULL));
    GramfstDecoder *decoder = gramfst_decoder_new(grammar, options, NULL);
    CHECK(decoder);
    gramfst_grammar_free(grammar);
    gramfst_options_free(options);
    return decoder;
}

static size_t read_file(const char *path, char *buffer, size_t room)
{
    FILE *file = fopen(path, "rb");
    CHECK(file);
    size_t length = fread(buffer, 1, room, file);
    CHECK(length < room && fclose(file) == 0);
    return length;
}

/* Each thread binds its own list to the one grammar, as a server does for each caller. */
static void *serve(void *host)
{
    for (int round = 0; round < ROUNDS; round++) {
        char list[32], wanted[32];
        snprintf(list, sizeof list, "Zo\xc3\xab,%d", round);
        snprintf(wanted, sizeof wanted, "{\"who\":\"%d\"}", round);
        GramfstGrammar *contacts = compile("contacts.csv", list, NULL);
        GramfstGrammar *bound = gramfst_grammar_bind((const GramfstGrammar *)host, "who", contacts, NULL);
        gramfst_grammar_free(contacts);
        GramfstDecoder *decoder = decoder_of(bound, NULL);
        GramfstResult *result = gramfst_parse(decoder, "call zo\xc3\xab", NULL);
        CHECK(is(gramfst_result_value(result, 0), wanted));
        gramfst_result_free(result);
        if (round == 0) {
            result = gramfst_parse(decoder, "recurse", NULL);
            CHECK(has(gramfst_error_message(gramfst_result_error(result)), "stack"));
            gramfst_result_free(result);
        }
        gramfst_decoder_free(decoder);
    }
    return NULL;
}

static void threads_share_a_grammar(void)
{
    const char *pairs[] = {"slot", "who", NULL};
    GramfstOptions *options = options_of(pairs);
    GramfstGrammar *host = compile("dial.gram", DIALLER, options);
    pthread_t threads[THREADS];
    pthread_attr_t small;
    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, SMALL_STACK) == 0);
    for (int at = 0; at < THREADS; at++)
        CHECK(pthread_create(&threads[at], &small, serve, host) == 0);
    for (int at = 0; at < THREADS; at++)
        CHECK(pthread_join(threads[at], NULL) == 0);
    pthread_attr_destroy(&small);
    FAILS(gramfst_grammar_bind(host, "whom", host, &error), ARGUMENT, "no slot `whom`");
    gramfst_grammar_free(host);
    gramfst_options_free(options);
}

static void results_have_fields_and_documents(void)
{
    const char *pairs[] = {"show", "tags,words", "tag_memory_limit", "32000000", NULL};
    GramfstOptions *options = options_of(pairs);
    GramfstGrammar *other = compile("other.txt", "operator", NULL);
    CHECK(is(gramfst_grammar_warnings(other), "") && gramfst_options_with(options, other, NULL));
    gramfst_grammar_free(other);
    GramfstDecoder *decoder = decoder_of(compile("dial.gram", DIALLER, NULL), options);

    GramfstResult *result = gramfst_parse(decoder, "Call home!", NULL);
    CHECK(gramfst_result_status(result) == GRAMFST_STATUS_MATCH && !gramfst_result_error(result));
    CHECK(gramfst_result_count(result) == 1 && is(gramfst_result_text(result, 0), "call home"));
    CHECK(is(gramfst_result_rule(result, 0), "call") && is(gramfst_result_grammar(result, 0), "dial.gram"));
    CHECK(gramfst_result_confidence(result, 0) == 1.0);
    CHECK(fabs(gramfst_result_cost(result, 0) - 1.098612) < 1e-5);
    CHECK(!gramfst_result_text(result, 1) && isnan(gramfst_result_cost(result, 1)));
    CHECK(has(gramfst_result_json(result), "\"tags\":[\"out.who = rules.who\"]"));
    CHECK(has(gramfst_result_nlsml(result), ">home</who>"));
    gramfst_result_free(result);

    result = gramfst_parse(decoder, "operator", NULL);
    CHECK(is(gramfst_result_grammar(result, 0), "other.txt"));
    gramfst_result_free(result);

    result = gramfst_parse(decoder, "sing", NULL);
    CHECK(gramfst_result_status(result) == GRAMFST_STATUS_NO_MATCH && gramfst_result_count(result) == 0);
    CHECK(has(gramfst_result_nlsml(result), "<nomatch"));
    gramfst_result_free(result);

    result = gramfst_parse(decoder, "fail", NULL);
    CHECK(gramfst_result_status(result) == GRAMFST_STATUS_ERROR && !gramfst_result_value(result, 0));
    CHECK(gramfst_error_kind(gramfst_result_error(result)) == GRAMFST_ERROR_KIND_TAG);
    gramfst_result_free(result);
    gramfst_decoder_free(decoder);
}

static void a_real_lattice_is_decoded_with_a_compiled_file(void)
{
    static char file[1 << 16], lattice[1 << 16];
    size_t file_length = read_file("cafe-v1.gfst", file, sizeof file);
    size_t length = read_file("order-01.slf.gz", lattice, sizeof lattice);
    GramfstGrammar *grammars[] = {
        gramfst_grammar_open("cafe-v1.gfst", NULL, NULL),
        gramfst_grammar_from_bytes("cafe", file, file_length, NULL, NULL),
    };
    for (int at = 0; at < 2; at++) {
        const char *pairs[] = {"nbest", "2", "max-edits", "1", NULL};
        GramfstDecoder *decoder = decoder_of(grammars[at], options_of(pairs));
        GramfstResult *result = gramfst_decode_lattice(decoder, lattice, length, NULL);
        CHECK(is(gramfst_result_text(result, 0), "can I have two large coffees with milk to go"));
        CHECK(gramfst_result_count(result) == 2);
        FAILS(gramfst_decode_lattice(decoder, lattice, length / 2, &error), INPUT, "cut short");
        gramfst_result_free(result);
        gramfst_decoder_free(decoder);
    }
    FAILS(gramfst_grammar_from_bytes("cafe", file, file_length - 1, NULL, &error), FORMAT, "damaged");
}

/* These are homophones by the dictionary, and not by the rules of spelling. */
static void a_misheard_word_is_found_by_its_sound(void)
{
    const char *pairs[] = {"fuzzy", "true", NULL};
    GramfstDecoder *decoder = decoder_of(compile("ranks.txt", "colonel\ncardinal", NULL), options_of(pairs));
    GramfstResult *result = gramfst_parse(decoder, "kernel", NULL);
    CHECK(is(gramfst_result_text(result, 0), "colonel"));
    gramfst_result_free(result);
    gramfst_decoder_free(decoder);
}

static void a_matrix_is_decoded(void)
{
    FILE *tokens = fopen("tokens.txt", "w");
    CHECK(tokens && fputs("<blank>\nn\no\n", tokens) >= 0 && fclose(tokens) == 0);
    const char *pairs[] = {"tokens", "tokens.txt", "grammar-uri", "session:answer", NULL};
    GramfstDecoder *decoder = decoder_of(compile("answers.txt", "on\nno\nyes", NULL), options_of(pairs));
    CHECK(has(gramfst_decoder_warnings(decoder), "yes"));
    const float frames[] = {0.01f, 0.98f, 0.01f, 0.01f, 0.01f, 0.98f};
    GramfstResult *result = gramfst_decode_matrix(decoder, frames, 2, 3, NULL);
    CHECK(is(gramfst_result_text(result, 0), "no") && has(gramfst_result_nlsml(result), "session:answer"));
    gramfst_result_free(result);
    result = gramfst_decode_matrix(decoder, frames, 1, 6, NULL);
    CHECK(gramfst_error_kind(gramfst_result_error(result)) == GRAMFST_ERROR_KIND_INPUT);
    gramfst_result_free(result);
    FAILS(gramfst_decode_matrix(decoder, NULL, 2, 3, &error), ARGUMENT, "`values` is NULL");
    FAILS(gramfst_decode_matrix(decoder, frames, (size_t)-1, 3, &error), ARGUMENT, "impossibly long");
    gramfst_decoder_free(decoder);
}

static void keys_are_matched_one_at_a_time(void)
{
    GramfstGrammar *pin = gramfst_grammar_open("builtin:dtmf/digits?minlength=2;maxlength=3", NULL, NULL);
    GramfstDecoder *decoder = decoder_of(pin, NULL);
    GramfstMatcher *matcher = gramfst_matcher_new(decoder, NULL);
    gramfst_decoder_free(decoder);
    CHECK(gramfst_matcher_push(matcher, "4", NULL) == GRAMFST_PREFIX_PARTIAL);
    FAILS(gramfst_matcher_push(matcher, "\xff", &error), ARGUMENT, "not UTF-8");
    CHECK(gramfst_matcher_push(matcher, "2", NULL) == GRAMFST_PREFIX_MATCH);
    CHECK(gramfst_matcher_push(matcher, "7", NULL) == GRAMFST_PREFIX_FINAL);
    GramfstResult *result = gramfst_matcher_result(matcher, NULL);
    CHECK(gramfst_matcher_push(matcher, "1", NULL) == GRAMFST_PREFIX_DEAD);
    gramfst_matcher_free(matcher);
    CHECK(is(gramfst_result_value(result, 0), "\"427\""));
    gramfst_result_free(result);
}

static void bad_arguments_are_errors(void)
{
    GramfstOptions *options = gramfst_options_new();
    FAILS(gramfst_options_set(options, "nbset", "2", &error), ARGUMENT, "no option `nbset`");
    FAILS(gramfst_options_set(options, "nbest", "many", &error), ARGUMENT, "nbest");
    FAILS(gramfst_options_set(options, "nbest", NULL, &error), ARGUMENT, "`value` is NULL");
    FAILS(gramfst_options_set(NULL, "nbest", "2", &error), ARGUMENT, "`options` is NULL");
    FAILS(gramfst_options_with(options, NULL, &error), ARGUMENT, "`grammar` is NULL");
    FAILS(gramfst_grammar_open(NULL, NULL, &error), ARGUMENT, "`location` is NULL");
    FAILS(gramfst_grammar_open("absent.gram", NULL, &error), SOURCE, "absent.gram");
    FAILS(gramfst_grammar_from_bytes("g", NULL, 0, NULL, &error), ARGUMENT, "`bytes` is NULL");
    FAILS(gramfst_grammar_from_bytes("g", "", (size_t)-1, NULL, &error), ARGUMENT, "impossibly long");
    FAILS(gramfst_grammar_from_bytes("g", "$a = $b;", 8, NULL, &error), SOURCE, "g:1:6");
    FAILS(gramfst_decoder_new(NULL, NULL, &error), ARGUMENT, "`grammar` is NULL");
    FAILS(gramfst_parse(NULL, "a", &error), ARGUMENT, "`decoder` is NULL");
    FAILS(gramfst_decode_lattice(NULL, "", 0, &error), ARGUMENT, "`decoder` is NULL");
    FAILS(gramfst_matcher_new(NULL, &error), ARGUMENT, "`decoder` is NULL");
    FAILS(gramfst_matcher_push(NULL, "a", &error), ARGUMENT, "`matcher` is NULL");
    FAILS(gramfst_matcher_result(NULL, &error), ARGUMENT, "`matcher` is NULL");

    CHECK(gramfst_options_set(options, "max-states", "1", NULL));
    GramfstDecoder *decoder = decoder_of(compile("dial.gram", DIALLER, NULL), options);
    FAILS(gramfst_parse(decoder, "caf\xe9", &error), ARGUMENT, "`text` is not UTF-8");
    CHECK(!gramfst_parse(decoder, NULL, NULL));
    GramfstResult *result = gramfst_parse(decoder, "call home", NULL);
    CHECK(gramfst_error_kind(gramfst_result_error(result)) == GRAMFST_ERROR_KIND_LIMIT);
    gramfst_result_free(result);
    gramfst_decoder_free(decoder);

    CHECK(gramfst_result_status(NULL) == GRAMFST_STATUS_ERROR && !gramfst_result_json(NULL));
    CHECK(!gramfst_result_text(NULL, 0) && !gramfst_grammar_warnings(NULL));
    gramfst_result_free(NULL);
    gramfst_error_free(NULL);
}

int main(void)
{
    threads_share_a_grammar();
    results_have_fields_and_documents();
    a_real_lattice_is_decoded_with_a_compiled_file();
    a_misheard_word_is_found_by_its_sound();
    a_matrix_is_decoded();
    keys_are_matched_one_at_a_time();
    bad_arguments_are_errors();
    printf("libgramfst %s passed\n", gramfst_version());
    return 0;
}

// SQLite, zlib, libcurl and OpenSSL.
#include <curl/curl.h>
#include <openssl/ssl.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

int a_connection_is_owed_even_on_failure(const char *path) {
    sqlite3 *db;
    if (sqlite3_open(path, &db) != SQLITE_OK) // expect: leak
        return -1;
    return sqlite3_close(db);
}

int a_query(sqlite3 *db, const char *name) {
    sqlite3_stmt *query;
    if (sqlite3_prepare_v2(db, "select ?", -1, &query, NULL) != SQLITE_OK)
        return -1;
    sqlite3_bind_text(query, 1, strdup(name), -1, free);
    int count = 0;
    while (sqlite3_step(query) == SQLITE_ROW)
        count += sqlite3_column_int(query, 0);
    sqlite3_finalize(query);
    return count;
}

int a_statement_is_owed(sqlite3 *db) {
    sqlite3_stmt *query;
    if (sqlite3_prepare_v2(db, "select 1", -1, &query, NULL)) // expect: leak
        return -1;
    return sqlite3_step(query);
}

void a_transient_value_stays_the_callers(sqlite3_stmt *query, const char *name) {
    sqlite3_bind_text(query, 1, strdup(name), -1, SQLITE_TRANSIENT); // expect: leak
}

int a_column_ends_with_its_statement(sqlite3_stmt *query) {
    const unsigned char *text = sqlite3_column_text(query, 0);
    sqlite3_finalize(query);
    return text[0]; // expect: use-after-kill
}

void a_message_goes_back_to_sqlite(sqlite3 *db) {
    char *message = NULL;
    if (sqlite3_exec(db, "vacuum", NULL, NULL, &message) != SQLITE_OK)
        free(message); // expect: invalid-kill
}

long a_stream_is_ended(z_stream *settings) {
    z_stream stream = *settings;
    if (deflateInit(&stream, 6) != Z_OK)
        return -1;
    deflate(&stream, Z_FINISH);
    deflateEnd(&stream);
    return (long)stream.total_out;
}

void a_stream_may_be_ended_twice(z_stream *stream) {
    if (inflateInit(stream) == Z_OK)
        inflateEnd(stream);
    inflateEnd(stream);
}

int a_stream_is_not_used_after_its_end(z_stream *stream) {
    if (inflateInit(stream) != Z_OK)
        return -1;
    inflateEnd(stream);
    return inflate(stream, Z_FINISH); // expect: use-after-kill
}

void a_freed_stream_is_not_ended(z_stream *stream) {
    free(stream);
    inflateEnd(stream); // expect: use-after-kill
}

int a_stream_is_owed(z_stream *settings) {
    z_stream stream = *settings;
    if (inflateInit(&stream) != Z_OK) // expect: leak
        return -1;
    if (inflate(&stream, Z_FINISH) != Z_STREAM_END)
        return -1;
    return inflateEnd(&stream);
}

void a_stream_has_its_own_end(z_stream *stream) {
    if (inflateInit(stream) == Z_OK)
        deflateEnd(stream); // expect: invalid-kill
}

void a_compressed_file(const char *path) {
    gzFile file = gzopen(path, "r");
    if (!file)
        return;
    gzclose_r(file);
    gzeof(file); // expect: use-after-kill
}

int headers_stay_the_callers(const char *url) {
    CURL *handle = curl_easy_init();
    if (!handle)
        return -1;
    struct curl_slist *headers = curl_slist_append(NULL, "A: 1"); // expect: leak
    if (headers)
        headers = curl_slist_append(headers, "B: 2");
    curl_easy_setopt(handle, CURLOPT_URL, url);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, headers);
    CURLcode result = curl_easy_perform(handle);
    curl_easy_cleanup(handle);
    return (int)result;
}

void private_data_is_handed_on(CURL *handle) { curl_easy_setopt(handle, CURLOPT_PRIVATE, malloc(1)); }

SSL *a_connection_outlives_its_context(void) {
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    if (!context)
        return NULL;
    SSL *ssl = SSL_new(context);
    SSL_CTX_free(context);
    if (ssl) {
        BIO *memory = BIO_new(BIO_s_mem());
        SSL_set_bio(ssl, memory, memory);
    }
    return ssl;
}

void references_are_counted(void) {
    X509 *certificate = X509_new();
    if (!certificate)
        return;
    X509_up_ref(certificate);
    X509_free(certificate);
    X509_free(certificate);
    X509_free(certificate); // expect: double-kill
}

int a_digest_context_is_owed(const char *text, unsigned char *sum) {
    EVP_MD_CTX *context = EVP_MD_CTX_new(); // expect: leak
    if (!context || !EVP_DigestInit_ex(context, EVP_sha256(), NULL))
        return -1;
    EVP_DigestUpdate(context, text, strlen(text));
    EVP_DigestFinal_ex(context, sum, NULL);
    EVP_MD_CTX_free(context);
    return 0;
}

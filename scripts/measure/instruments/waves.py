"""Projects that capstate had not seen before their first run, in waves, from Debian 12's source packages.

They were chosen by kind and size alone. A wave's first run shows what a newcomer meets.
"""
from dataclasses import dataclass


@dataclass(frozen=True)
class Member:
    """The fields after `wave` are lists of words, quoted as for the shell."""
    name: str
    package: str
    kind: str
    wave: int
    # The arguments of ./configure, or None if there is no such script.
    configure: str | None = ""
    make: str = ""
    # Packages that must be installed.
    needs: str = ""
    # Patterns of paths that stay out of the compile database, besides EXCLUDED. A * also matches a /.
    exclude: str = ""
    # False if ./configure is the project's own script, which would refuse CONFIGURE.
    autoconf: bool = True
    # The command that writes ./configure, if the release lacks it.
    bootstrap: str = "autoreconf --force --install"


# Autoconf ignores the switches that a project lacks.
CONFIGURE = ("CFLAGS=-O0", "--disable-nls", "--disable-shared", "--disable-dependency-tracking")
EXCLUDED = ("test/*", "tests/*", "*/test/*", "*/tests/*", "examples/*", "doc/*")
# Libraries that releases often carry a copy of. A file or folder with such a name is not unpacked.
BUNDLED = ("zlib", "zlib-[0-9]*", "lua", "lua-[0-9]*", "cJSON*", "cjson", "hiredis", "libuv", "libevent", "libarchive",
           "libgit2", "curl", "zlib.[ch]", "mdadm*/crc32.[ch]")

_AUTOTOOLS = "autoconf automake libtool pkg-config"

MEMBERS = (
    Member("libtiff", "tiff", "library", 1, "--disable-cxx --disable-tests --disable-contrib --disable-docs "
           "--disable-jpeg --disable-jbig --disable-lerc --disable-libdeflate --disable-lzma --disable-webp "
           "--disable-zstd", "SUBDIRS='port libtiff'", "zlib1g-dev", "port/* */tif_fax3sm.c */mkg3states.c"),
    Member("libpcap", "libpcap", "library", 1, "--without-libnl --disable-dbus --disable-rdma --disable-bluetooth",
           "libpcap.a", "bison flex", "grammar.c scanner.c missing/*"),
    Member("openssh", "openssh", "daemon", 1, "--without-hardening", "", "libssl-dev zlib1g-dev",
           "openbsd-compat/* chacha.c ed25519.c poly1305.c rijndael.c smult_* sntrup761.c umac*.c xmss_*"),
    Member("dnsmasq", "dnsmasq", "daemon", 1, None, "CFLAGS=-O0"),
    Member("screen", "screen", "tool", 1, "", "screen", f"{_AUTOTOOLS} libncurses-dev", "kmapdef.c"),
    Member("ethtool", "ethtool", "tool", 1, "", "", f"{_AUTOTOOLS} libmnl-dev", "json_print.c json_writer.c"),
    Member("gawk", "gawk", "interpreter", 1, "--disable-mpfr --without-readline --disable-pma --disable-extensions",
           "SUBDIRS='support .'", "", "support/* awkgram.c command.c"),
    Member("jimtcl", "jimtcl", "interpreter", 1, "CFLAGS=-O0 CCACHE=none --full --disable-docs", "", "",
           "_*.c autosetup/* jsmn/* linenoise.c", autoconf=False),

    Member("libpng", "libpng1.6", "library", 2, "", "libpng16.la", "zlib1g-dev", "contrib/* scripts/*"),
    Member("libssh2", "libssh2", "library", 2, "--disable-examples-build", "-C src", "libssl-dev zlib1g-dev",
           "src/blowfish.c src/bcrypt_pbkdf.c"),
    Member("nginx", "nginx", "daemon", 2, "--with-cc-opt=-O0 --without-http_rewrite_module --without-pcre "
           "--without-http_gzip_module --with-http_ssl_module", "", "libssl-dev", "objs/*", autoconf=False),
    Member("chrony", "chrony", "daemon", 2, "--disable-readline", "CFLAGS=-O0", "bison", "getdate.c md5.c",
           autoconf=False),
    Member("e2fsprogs", "e2fsprogs", "tool", 2, "--disable-fuse2fs", "libs progs", "",
           "util/* intl/* */tdb.c *_err.c *_cmds.c */default_profile.c */gen_* */tst_*"),
    Member("nano", "nano", "tool", 2, "--disable-libmagic", "", "libncurses-dev", "lib/*"),
    Member("dash", "dash", "interpreter", 2, "", "", _AUTOTOOLS,
           "src/mk*.c src/builtins.c src/init.c src/nodes.c src/signames.c src/syntax.c"),
    # Its own targets compile one file that includes the others.
    Member("mujs", "mujs", "interpreter", 2, None,
           "build=debug --eval='each: $(patsubst %.c,%.o,$(wildcard js*.c) regexp.c utf.c)' each", "", "jsdtoa.c"),

    Member("libxml2", "libxml2", "library", 3, "--without-python --without-lzma --without-icu", "libxml2.la",
           f"{_AUTOTOOLS} zlib1g-dev", "xmlunicode.c chvalid.c trio*"),
    Member("libusb", "libusb-1.0", "library", 3, "--disable-udev", "-C libusb"),
    Member("openvpn", "openvpn", "daemon", 3, "--disable-lzo --disable-lz4 --disable-plugins --disable-dco "
           "--disable-unit-tests", "-C src", f"{_AUTOTOOLS} libssl-dev libcap-ng-dev", "src/compat/*"),
    Member("dropbear", "dropbear", "daemon", 3, "--enable-bundled-libtom --disable-harden", "", "zlib1g-dev",
           "libtom* curve25519.c"),
    Member("wget", "wget", "tool", 3, "--with-ssl=openssl --without-libpsl --disable-iri --disable-pcre "
           "--disable-pcre2", "", "libssl-dev zlib1g-dev flex", "lib/* fuzz/* src/css*_.c src/css.c src/version.c "
           "src/build_info.c"),
    Member("kmod", "kmod", "tool", 3, "--enable-shared --disable-manpages --disable-test-modules", "",
           f"{_AUTOTOOLS} gtk-doc-tools", "testsuite/*", bootstrap="./autogen.sh"),
    Member("mawk", "mawk", "interpreter", 3, "", "", "bison", "parse.c scancode.c makescan.c"),

    Member("alsa-lib", "alsa-lib", "library", 4, "--disable-python --disable-topology", "", _AUTOTOOLS),
    Member("libnl", "libnl3", "library", 4, "--disable-cli", "", "bison flex", "*_grammar.c *_syntax.c lib/hash.c"),
    Member("lighttpd", "lighttpd", "daemon", 4, "--without-pcre2 --without-pcre --without-bzip2", "",
           f"{_AUTOTOOLS} zlib1g-dev",
           "src/t/* src/lemon.c src/configparser.c src/ls-hpack/* src/algo_xxhash.c src/algo_md5.c src/algo_sha1.c"),
    Member("less", "less", "tool", 4, "", "", "libncurses-dev", "help.c"),
    Member("htop", "htop", "tool", 4, "", "", f"{_AUTOTOOLS} libncurses-dev"),
    Member("bash", "bash", "interpreter", 4, "--without-bash-malloc --disable-readline", "bash", "bison",
           "lib/* support/* y.tab.c syntax.c mksyntax.c builtins/mkbuiltins.c builtins/builtins.c builtins/psize.c"),
    Member("bc", "bc", "interpreter", 4, "", "MAKEINFO=true", "bison flex ed", "lib/getopt*.c bc/bc.c bc/scan.c"),

    Member("file", "file", "library", 5, "--disable-libseccomp --disable-zlib --disable-bzlib --disable-xzlib "
           "--disable-zstdlib --disable-lzlib", "-C src", "", "src/fmtcheck.c src/strlcat.c src/strlcpy.c"),
    Member("libsndfile", "libsndfile", "library", 5, "--disable-external-libs --disable-mpeg --disable-full-suite",
           "src/libsndfile.la", _AUTOTOOLS, "src/ALAC/* src/G72x/* src/GSM610/*"),
    Member("gdbm", "gdbm", "library", 5, "--without-readline", "SUBDIRS='src tools'", "", "tools/gram.c tools/lex.c"),
    Member("ppp", "ppp", "daemon", 5, "", "-C pppd COPTS=-O0 FILTER= pppd", "libssl-dev",
           "pppd/md4.c pppd/md5.c pppd/sha1.c pppd/spinlock.c pppd/tdb.c", autoconf=False),
    Member("dbus", "dbus", "daemon", 5, "--disable-tests --disable-systemd --disable-selinux --disable-apparmor "
           "--disable-libaudit --without-x --disable-xml-docs --disable-doxygen-docs --disable-ducktype-docs",
           "SUBDIRS='dbus bus'", "pkg-config libexpat1-dev", "dbus/dbus-sha.c"),
    # Its own targets need crc32.c, which comes from zlib.
    Member("mdadm", "mdadm", "tool", 5, None, "CWFLAGS= CXFLAGS='-O0 -DNO_LIBUDEV' "
           "--eval='each: $(patsubst %.c,%.o,$(filter-out raid5extend.c,$(wildcard *.c)))' each", "",
           "crc32c.c sha1.c"),
    # Debian's repacked release names a Makefile twice, which Autoconf refuses.
    Member("make", "make-dfsg", "tool", 5, "--without-guile", "man_MANS=", f"{_AUTOTOOLS} autopoint",
           "lib/* src/getopt*.c",
           bootstrap="sh -c 'sed -i \"s/Makefile.in Makefile/Makefile.in/\" configure.ac && autoreconf -fi'"),
    Member("jq", "jq", "interpreter", 5, "--disable-maintainer-mode --disable-docs --without-oniguruma", "", _AUTOTOOLS,
           "src/lexer.c src/parser.c src/jv_dtoa.c src/jq_test.c src/inject_errors.c"),

    Member("libxslt", "libxslt", "library", 6, "--without-python --without-crypto --without-plugins",
           "SUBDIRS='libxslt libexslt xsltproc'", "pkg-config libxml2-dev"),
    Member("libexif", "libexif", "library", 6, "--disable-docs", "-C libexif", f"{_AUTOTOOLS} autopoint"),
    Member("popt", "popt", "library", 6, "", "-C src", "", "src/lookup3.c"),
    Member("tinyproxy", "tinyproxy", "daemon", 6, "--disable-manpage-support", "-C src", "",
           "src/hsearch.c src/sblist.c"),
    Member("mosquitto", "mosquitto", "daemon", 6, None, "CFLAGS=-O0 WITH_CJSON=no WITH_DOCS=no DIRS='lib client src'",
           "libssl-dev"),
    Member("iproute2", "iproute2", "tool", 6, "", "CCOPTS=-O0 SUBDIRS='lib ip tc bridge'",
           "bison flex pkg-config libmnl-dev", "*.tab.c *.lex.c */static-syms.c lib/json_writer.c", autoconf=False),
    Member("procps", "procps", "tool", 6, "--without-systemd", "SUBDIRS=", "pkg-config libncurses-dev", "local/*"),
    Member("zsh", "zsh", "interpreter", 6, "--disable-gdbm --with-tcsetpgrp", "-C Src zsh", "libncurses-dev",
           "Src/signames.c Src/openssh_*"),
    Member("m4", "m4", "interpreter", 6, exclude="lib/*"),
)

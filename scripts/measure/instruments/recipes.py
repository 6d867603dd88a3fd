"""How each real project is taken from its Debian package and given a compile database."""
import os
import shlex
import shutil
import subprocess
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

from . import waves
from .command import Failure
from .project import Unit, read_database


def _jobs() -> list[str]:
    """Make's option to use every core, unless the user's MAKEFLAGS gives a number of jobs."""
    return [] if "-j" in os.environ.get("MAKEFLAGS", "") else [f"-j{os.cpu_count()}"]


@dataclass(frozen=True)
class Site:
    """Where a recipe works: `package` holds the package's files, and `root` gets the project."""
    package: Path
    root: Path

    def run(self, *command: str, within: str = ".") -> None:
        log = self.root / "prepare.log"
        with log.open("a") as output:
            status = subprocess.call(command, cwd=self.root / within, stdin=subprocess.DEVNULL,
                                     stdout=output, stderr=output)
        if status != 0:
            raise Failure(f"'{' '.join(command)}' failed with status {status}; see {log}")

    def unpack(self, archive: str, *members: str, strip: int = 1) -> None:
        self.run("tar", "-xf", str(self.package / archive), "--no-same-owner",
                 f"--strip-components={strip}", "--wildcards", *members)

    def record(self, *targets: str, within: str = ".") -> list[Unit]:
        """Builds under Bear, and keeps the first compile of each C file that still exists."""
        self.run("bear", "--", "make", *_jobs(), *targets, within=within)
        units: dict[Path, Unit] = {}
        for unit in read_database(self.root / within):
            if unit.file.suffix == ".c" and unit.file.exists():
                units.setdefault(unit.file, unit)
        shutil.move(self.root / within / "compile_commands.json", self.root / "recorded.json")
        return sorted(units.values(), key=lambda unit: unit.file)

    def listed(self, patterns: Iterable[str], *flags: str) -> list[Unit]:
        files = {file for pattern in patterns for file in self.root.glob(pattern)}
        return [Unit(self.root, file, flags) for file in sorted(files)]

    def compiling(self, patterns: Iterable[str], *flags: str) -> list[Unit]:
        return self.parsing(self.listed(patterns, *flags))

    def parsing(self, units: Iterable[Unit]) -> list[Unit]:
        """The units that Clang accepts. The log has its errors for the others."""
        with (self.root / "prepare.log").open("a") as log:
            return [unit for unit in units
                    if subprocess.call(["clang", "-fsyntax-only", "-w", *unit.flags, str(unit.file)],
                                       cwd=unit.directory, stderr=log) == 0]

    def copy(self, pattern: str) -> None:
        for file in self.package.glob(pattern):
            shutil.copyfile(file, self.root / file.name)


_BINUTILS = "usr/src/binutils/binutils-2.40.tar.xz"


def _binutils(site: Site) -> list[Unit]:
    site.unpack(_BINUTILS, "--exclude=binutils-2.40/zlib")
    site.run("./configure", "CFLAGS=-O0", "MAKEINFO=true", "--disable-nls", "--disable-werror",
             "--disable-gold", "--disable-gprofng", "--without-debuginfod", "--without-zstd",
             "--without-msgpack", "--disable-dependency-tracking", "--with-system-zlib")
    # Configure scripts are slow under Bear.
    parts = "libiberty libsframe bfd opcodes binutils gas ld gprof".split()
    site.run("make", *_jobs(), "MAKEINFO=true", *(f"configure-{part}" for part in parts))
    return site.record("MAKEINFO=true")


def _libiberty(site: Site) -> list[Unit]:
    members = ["libiberty", "include", "config*", "install-sh", "mkinstalldirs", "move-if-change"]
    site.unpack(_BINUTILS, *(f"binutils-2.40/{member}" for member in members))
    site.run("./configure", "CFLAGS=-O0", within="libiberty")
    return site.record(within="libiberty")


def _duktape(site: Site) -> list[Unit]:
    site.copy("usr/share/duktape/*.[ch]")
    return site.listed(["duktape.c"])


# Left out: the libraries that compile only once the user supplies types or callbacks.
_STB = ["c_lexer", "divide", "ds", "dxt", "herringbone_wang_tile", "hexwave", "image",
        "image_resize", "image_write", "include", "perlin", "rect_pack", "sprintf", "truetype",
        "vorbis"]


def _stb(site: Site) -> list[Unit]:
    """Each header becomes a main file, because Clang's analyzer starts only from those."""
    switches = {f"stb_{name}": f"-DSTB_{name.upper()}_IMPLEMENTATION" for name in _STB}
    switches["stb"] = "-DSTB_DEFINE"
    units = []
    for name, switch in sorted(switches.items()):
        shutil.copyfile(site.package / f"usr/include/stb/{name}.h", site.root / f"{name}.c")
        units += site.listed([f"{name}.c"], switch)
    return units


def _zlib_examples(site: Site) -> list[Unit]:
    site.copy("usr/share/doc/zlib1g-dev/examples/*.[ch]")
    site.copy("usr/include/z*.h")
    # infcover.c includes zlib's private headers, which the package leaves out.
    (site.root / "infcover.c").unlink()
    return site.listed(["*.c"], "-I.")


def _readline(site: Site) -> list[Unit]:
    site.unpack("usr/src/gdb.tar.xz", "gdb/readline", "gdb/config*", "gdb/install-sh")
    site.run("sh", "./configure", "CFLAGS=-O0", "--disable-shared", within="readline/readline")
    return site.record("libreadline.a", within="readline/readline")


_OVSDB_LIBRARY = """byteq command-line coverage daemon daemon-unix db-ctl-base dynamic-string
    fatal-signal hash heap hmap hmapx json jsonrpc latch-unix lockfile memory namemap ofpbuf
    ovs-rcu ovs-replay ovs-thread ovsdb-* poll-loop process reconnect seq shash simap skiplist smap
    socket-util socket-util-unix sort sset stream stream-fd stream-replay stream-tcp stream-unix
    svec table timeval unicode unixctl util uuid uuidset vlog""".split()


def _ovsdb(site: Site) -> list[Unit]:
    site.unpack("usr/src/openvswitch/openvswitch.tar.gz")
    site.run("./configure", "CFLAGS=-O0", "--disable-ssl", "--disable-libcapng", "--disable-afxdp")
    site.run("make", "include/odp-netlink.h", "include/odp-netlink-macros.h",
             "lib/ovsdb-server-idl.h", "lib/vswitch-idl.h", "ovsdb/_server.ovsschema.inc")
    patterns = ["ovsdb/*.c", *(f"lib/{name}.c" for name in _OVSDB_LIBRARY)]
    return site.listed(patterns, "-DHAVE_CONFIG_H", "-I.", "-Iinclude", "-Ilib")


def _bluez(site: Site) -> list[Unit]:
    """The parts that need neither GLib nor D-Bus, and so no configure run."""
    site.unpack("usr/src/bluez.tar.bz2", "*/src/*.[ch]", "*/lib/*.[ch]", "*/monitor/*.[ch]",
                "*/emulator/*.[ch]", "*/btio/*.h", "--exclude=*/ell/*")
    shutil.rmtree(site.root / "lib/bluetooth", ignore_errors=True)
    (site.root / "lib/bluetooth").mkdir()
    for header in site.root.glob("lib/*.h"):
        shutil.copyfile(header, site.root / "lib/bluetooth" / header.name)
    units = site.listed(["lib/*.c", "src/shared/*.c", "emulator/*.c"], "-I.", "-Ilib",
                        '-DVERSION="5.66"')
    foreign = (b"<glib.h>", b"<ell/", b"<readline/", b"src/eir.h")
    return [unit for unit in units if not any(name in unit.file.read_bytes() for name in foreign)]


_LINUX = "usr/src/linux-source-6.1.tar.xz"
_LINUX_HEADERS = ["*/tools/include", "*/tools/arch/x86/include"]


def _linux_tools(site: Site) -> list[Unit]:
    """Many small programs and libraries for user space, which need no other library."""
    site.unpack(_LINUX, *_LINUX_HEADERS, "*/tools/lib", "*/tools/iio", "*/tools/gpio", "*/tools/hv",
                "*/tools/power/cpupower/lib", "*/usr/gen_init_cpio.c", "--exclude=*/tools/lib/bpf")
    programs = ["tools/iio/*.c", "tools/gpio/*.c", "tools/hv/*.c", "tools/power/cpupower/lib/*.c", "usr/*.c"]
    libraries = ["tools/lib/api/*.c", "tools/lib/api/*/*.c", "tools/lib/subcmd/*.c", "tools/lib/traceevent/*.c"]
    return (site.listed(programs, "-D_GNU_SOURCE")
            + site.listed(libraries, "-D_GNU_SOURCE", "-Itools/include", "-Itools/lib/api"))


def _libbpf(site: Site) -> list[Unit]:
    site.unpack(_LINUX, *_LINUX_HEADERS, "*/tools/lib/bpf")
    site.copy("usr/include/*elf.h")
    return site.listed(["tools/lib/bpf/*.c"], "-Itools/lib/bpf", "-Itools/include", "-Itools/include/uapi", "-I.")


_KBUILD = """insert-sys-cert kallsyms recordmcount unifdef basic/fixdep genksyms/genksyms dtc/* dtc/libfdt/*
    kconfig/conf kconfig/confdata kconfig/expr kconfig/menu kconfig/preprocess kconfig/symbol kconfig/util""".split()


def _kbuild(site: Site) -> list[Unit]:
    """The programs that a kernel build runs on the host, without their generated parsers."""
    site.unpack(_LINUX, "linux-source-6.1/scripts")
    # The kernel does not build these two, and they no longer compile.
    for stale in ("fdtget.c", "fdtput.c"):
        (site.root / "scripts/dtc" / stale).unlink()
    return site.listed([f"scripts/{name}.c" for name in _KBUILD], "-Iscripts/dtc/libfdt", "-DNO_YAML")


def _xorg(site: Site) -> list[Unit]:
    """The device-independent core and four extensions, configured as Debian's server is."""
    site.unpack("usr/src/xorg-server.tar.xz")
    shutil.copytree(site.package / "usr/include", site.root / "system", symlinks=True)
    shutil.copyfile(site.root / "system/xorg/xorg-server.h", site.root / "include/dix-config.h")
    folders = """include system system/pixman-1 mi Xext Xi render randr fb miext/damage miext/sync xfixes damageext
        composite present dbe""".split()
    units = site.listed(["dix/*.c", "xkb/*.c", "Xi/*.c", "randr/*.c", "render/*.c"],
                        "-D_GNU_SOURCE", "-DHAVE_DIX_CONFIG_H", *(f"-I{folder}" for folder in folders))
    generated = (b"version-config.h", b"xkb-config.h", b"COMPILEDDEFAULTFONTPATH")
    return [unit for unit in units if not any(name in unit.file.read_bytes() for name in generated)]


def _ocaml(site: Site) -> list[Unit]:
    """The bytecode runtime and the Unix library."""
    site.unpack("usr/src/ocaml-source-4.13.1.tar")
    site.run("tar", "-xf", next(site.root.glob("*.orig.tar.*")).name, "--no-same-owner", "--strip-components=1")
    site.run("./configure")
    runtime = site.record("ocamlrun", within="runtime")
    return runtime + site.listed(["otherlibs/unix/*.c"], "-Iruntime", "-DCAML_NAME_SPACE", "-D_FILE_OFFSET_BITS=64")


def _perf(site: Site) -> list[Unit]:
    """The library under the perf command, less the files that need other libraries or generated headers."""
    site.unpack(_LINUX, *_LINUX_HEADERS, "*/tools/lib", "*/tools/perf")
    folders = """tools/perf/util/include tools/perf/arch/x86/include tools/include tools/arch/x86/include/uapi
        tools/include/uapi tools/arch/x86/include tools/perf/util tools/perf tools/lib tools/lib/perf/include""".split()
    flags = ["-D_GNU_SOURCE", "-DHAVE_GETTID", "-DHAVE_SETNS_SUPPORT", "-DHAVE_SCHED_GETCPU_SUPPORT",
             "-DHAVE_EVENTFD_SUPPORT", "-DHAVE_GET_CURRENT_DIR_NAME", *(f"-I{folder}" for folder in folders)]
    return site.compiling(["tools/perf/util/*.c"], *flags)


def _libgomp(site: Site) -> list[Unit]:
    members = ["libgomp", "include", "config*", "install-sh", "ltmain.sh", "missing"]
    site.unpack("usr/src/gcc-12/gcc-12.2.0-dfsg.tar.xz", *(f"gcc-12.2.0/{member}" for member in members))
    (site.root / "objects").mkdir()
    site.run("../libgomp/configure", "--disable-multilib", within="objects")
    variants = [f"libgomp/config/{name}" for name in ("linux/x86", "linux", "posix")]
    # Clang 14 rejects GCC's malloc(deallocator).
    flags = ["-DHAVE_CONFIG_H", "-D__malloc__(deallocator)=__malloc__", "-Iobjects", "-Ilibgomp", "-Iinclude"]
    return site.compiling(["libgomp/*.c"], *(f"-I{folder}" for folder in variants), *flags)


def _portable(unit: Unit, root: Path) -> Unit:
    """Without GCC's warning options, and with relative include paths, so that a copy stands alone."""
    flags = [f"-I{os.path.relpath(flag[2:], unit.directory)}" if flag.startswith(f"-I{root}") else flag
             for flag in unit.flags if not flag.startswith("-W")]
    return Unit(unit.directory, unit.file, tuple(flags))


def build_member(member: waves.Member, site: Site) -> list[Unit]:
    """Builds the upstream release. Debian's patches are left out."""
    archives = [file.name for pattern in ("*.orig.tar.*", "*.tar.*") for file in sorted(site.package.glob(pattern))
                if file.suffix != ".asc"]
    site.unpack(archives[0], *(f"--exclude={name}" for name in waves.BUNDLED))
    if member.configure is not None:
        if not (site.root / "configure").exists():
            site.run(*shlex.split(member.bootstrap))
        site.run("./configure", *waves.CONFIGURE * member.autoconf, *shlex.split(member.configure))
    excluded = [*waves.EXCLUDED, *member.exclude.split()]
    return site.parsing(_portable(unit, site.root) for unit in site.record(*shlex.split(member.make))
                        if not any(fnmatchcase(os.path.relpath(unit.file, site.root), path) for path in excluded))


@dataclass(frozen=True)
class Recipe:
    package: str
    prepare: Callable[[Site], list[Unit]]
    # A held-out project is measured only when it is named, so that nobody tunes on it.
    held_out: bool = False
    # Not even prepared unless it is named.
    optional: bool = False
    part_of: str | None = None
    tools: Sequence[str] = ("bear", "gcc", "make", "xz")
    header_packages: Sequence[str] = ()
    installed_packages: Sequence[str] = ()
    # A wave's `package` is a source package.
    wave: int | None = None


RECIPES = {
    "binutils": Recipe("binutils-source", _binutils, tools=(*Recipe.tools, "bison", "flex"),
                       installed_packages=("zlib1g-dev",)),
    "libiberty": Recipe("binutils-source", _libiberty, part_of="binutils"),
    "duktape": Recipe("duktape-dev", _duktape),
    "stb": Recipe("libstb-dev", _stb),
    "zlib-examples": Recipe("zlib1g-dev", _zlib_examples),
    "readline": Recipe("gdb-source", _readline),
    "ovsdb": Recipe("openvswitch-source", _ovsdb),
    "bluez": Recipe("bluez-source", _bluez, tools=("bzip2",)),
    "linux-tools": Recipe("linux-source-6.1", _linux_tools, tools=("xz",)),
    "libbpf": Recipe("linux-source-6.1", _libbpf, tools=("xz",), header_packages=("libelf-dev",),
                     installed_packages=("zlib1g-dev",)),
    "kbuild": Recipe("linux-source-6.1", _kbuild, tools=("xz",)),
    "xorg": Recipe("xorg-server-source", _xorg, tools=("xz",),
                   header_packages=("xserver-xorg-dev", "x11proto-dev", "libpixman-1-dev", "libxfont-dev",
                                    "libxkbfile-dev")),
    "ocaml": Recipe("ocaml-source", _ocaml),
    "perf": Recipe("linux-source-6.1", _perf, tools=("xz", "clang")),
    "libgomp": Recipe("gcc-12-source", _libgomp, held_out=True, tools=("xz", "gcc", "make", "clang")),
    **{member.name: Recipe(member.package, partial(build_member, member), held_out=True, optional=True,
                           wave=member.wave, tools=(*Recipe.tools, "clang"),
                           installed_packages=member.needs.split())
       for member in waves.MEMBERS},
}

WAVES = {wave: [member.name for member in waves.MEMBERS if member.wave == wave]
         for wave in sorted({member.wave for member in waves.MEMBERS})}

TUNING_SET: Sequence[str] = [name for name, recipe in RECIPES.items()
                             if not (recipe.held_out or recipe.optional or recipe.part_of)]

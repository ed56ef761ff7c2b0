"""What a command line asks for: its overrides, after those of any config files that it names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from solvers.core.errors import InputError, require
from solvers.core.seeds import digest
from sweep.common.identity import PLAIN_READING
from sweep.common.terminal import say
from sweep.config.documents import CONFIG_FORMAT, CONFIG_VERSION, SUFFIXES, Document, read_document
from sweep.config.interpolation import Answers
from sweep.config.keys import Config, flatten, is_within
from sweep.config.library import PRIMARY, Library
from sweep.config.migration import implied_by
from sweep.config.overrides import Axes, combined, mapping_axes, parse_axes, swept_axes

_RANGE = "range("


@dataclass(frozen=True)
class Request:
    """A command's overrides, and all else that is needed to compose its configs.

    Planning adds what it looks up to `library` and `answers`.
    """

    axes: Axes
    words: tuple[str, ...] = ()
    library: Library = field(default_factory=Library)
    answers: Answers = field(default_factory=dict)
    earlier_folders: tuple[Path, ...] = ()  # where the work that this repeats was started
    implied: Config = field(default_factory=dict)  # former defaults, in place of today's
    former_axes: Axes = field(default_factory=dict)  # as earlier releases read their ranges
    inherited: tuple[str, ...] = ()  # the keys of a stored config for other options than these

    @classmethod
    def of(
        cls,
        overrides: Sequence[str],
        multirun: bool = False,
        config_dirs: Sequence[str | PathLike[str]] = (),
    ) -> "Request":
        """Read `KEY=VALUE` words and names of YAML files, which may lie in `config_dirs`."""
        folders = [Path(each).expanduser() for each in config_dirs]
        for folder in folders:
            require(folder.is_dir(), f"--config-dir: {folder} is no folder")
        files = _Files(folders)
        direct = [word for word in overrides if not files.read(word)]
        library = Library(files.folders, files.stored)
        given = parse_axes(direct, multirun, library)
        inherited = files.make_way_for(given)
        axes = former_axes = combined(files.axes, given)
        if any(_RANGE in word for word in direct):
            former_axes = combined(files.axes, parse_axes(direct, multirun, library, exact=False))
        # An override that asks the environment or the clock wants today's answer.
        answers = {q: a for q, a in files.answers.items() if not any(q in word for word in direct)}
        flags = ["-m"] if multirun else []
        for folder in folders:
            flags += ["--config-dir", str(folder)]
        earlier = tuple(files.earlier_folders)
        words = *flags, *overrides
        return cls(axes, words, library, answers, earlier, files.implied, former_axes, inherited)

    @property
    def has_ranges(self) -> bool:
        """Whether the command sweeps over a range, or one of the user's files does."""
        return _RANGE in repr((self.words, self.library.used))

    def read_plainly(self) -> "Request":
        """Return the request with job lists read as in the first release: for one plain machine."""
        key, value = PLAIN_READING
        axes, former = (combined(each, {key: [value]}) for each in (self.axes, self.former_axes))
        return replace(self, axes=axes, former_axes=former)

    def record(self, command: str, versions: Mapping[str, str], **shown: Any) -> Config:
        """Make the content of config.yaml: all that `of` needs to repeat this request anywhere."""
        files = {
            name: {"package": each.package, "content": each.content}
            for name, each in self.library.used.items()
        }
        needed = {
            "implied": self.implied,
            "files": files,
            "answers": self.answers,
            "folders": list(dict.fromkeys(map(str, [Path.cwd(), *self.earlier_folders]))),
        }
        return {
            "format": CONFIG_FORMAT,
            "version": CONFIG_VERSION,
            "command": command,
            "axes": self.axes,
            **{key: value for key, value in needed.items() if value},
            "versions": dict(versions),
            "checksum": _checksum(shown),
            **shown,
        }


class _StoredFile(BaseModel):
    """A copy of one of the user's files, as config.yaml holds it."""

    package: str | None
    content: dict[Any, Any]


class _Record(BaseModel):
    """The keys of an output folder's config.yaml that are no overrides."""

    command: Any = None
    implied: dict[str, Any] = {}
    files: dict[str, _StoredFile] = {}
    answers: Answers = {}
    folders: list[Path] = []
    versions: Any = None
    checksum: str | None = None
    config: dict[str, Any] = {}
    tune: dict[str, Any] = {}


class _Files:
    """What the YAML files of a command line hold, gathered as they are read."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.folders = list(folders)
        self.axes: Axes = {}
        self.implied: Config = {}
        self.stored: dict[str, Document] = {}
        self.answers: Answers = {}
        self.earlier_folders: list[Path] = []
        self._written_by_us: set[str] = set()  # the keys of a best.yaml or a config.yaml

    def make_way_for(self, given: Axes) -> tuple[str, ...]:
        """Set aside a stored config's problem if the command names another.

        Returns the stored keys that may have lost their use with the problem, method or executor.
        """
        changed = [
            group
            for group in ("problem", "method", "executor")
            if group in given and given[group] != self.axes.get(group)
        ]
        stored = [key for key in self.axes if key in self._written_by_us and key not in given]
        stale = [key for key in stored if key.startswith("problem.")]
        if stale and "problem" in changed and "problem" in self.axes:
            say(f"note: the command names another problem, which sets aside {', '.join(stale)}.")
            self.axes = {key: values for key, values in self.axes.items() if key not in stale}
        return tuple(stored) if changed else ()

    def read(self, word: str) -> bool:
        """Take in the file that the word names, if it names one."""
        name = word.lstrip("+").removeprefix("experiment=")
        if not name.endswith(SUFFIXES) or ("=" in name and not Path(name).is_file()):
            return False
        places = [Path(name).expanduser(), *(folder / name for folder in self.folders)]
        path = next(filter(Path.exists, places), places[0])
        document = read_document(path)
        content = document.content
        require(content, f"{path} must map config keys to values")
        self.implied |= implied_by(document.version or CONFIG_VERSION)
        if document.version and "axes" in content:
            self._take_record(path, content)
        if content.keys() & {"defaults", "studies"}:
            self._take_primary(path, document)
        else:
            swept = swept_axes(content.pop("axes", {}), str(path))
            plain = mapping_axes(content)
            for key in plain.keys() & swept.keys():
                is_implied = key == "method" and not isinstance(content.get(key), str)
                require(is_implied, f"{path} gives {key} twice: under `axes`, and beside it")
            self.axes = combined(self.axes, plain, swept)
            if document.version:
                self._written_by_us |= plain.keys() | swept.keys()
        return True

    def _take_primary(self, path: Path, document: Document) -> None:
        require(
            PRIMARY not in self.stored,
            f"{path} is the second file with `defaults` or `studies`: name one, and list the other "
            "in its `defaults`",
        )
        self.stored[PRIMARY] = document
        self.folders.insert(0, path.parent)
        replaced = mapping_axes(document.content)
        self.axes = {key: values for key, values in self.axes.items() if key not in replaced}

    def _take_record(self, path: Path, content: Config) -> None:
        taken = {key: content.pop(key) for key in _Record.model_fields if key in content}
        try:
            record = _Record(**taken)
        except ValidationError as errors:
            key = ".".join(map(str, errors.errors()[0]["loc"]))
            raise InputError(f"{path} is damaged at {key}") from None
        shown: Config = {key: taken[key] for key in ("config", "tune") if key in taken}
        require(
            not shown or record.checksum in (None, _checksum(shown)),
            f"{path} was edited under `config` or `tune`, which only show the result. Undo that or "
            "delete them, and make the change under `axes` or as an override",
        )
        self.stored |= {name: Document(f.content, f.package) for name, f in record.files.items()}
        self.implied |= record.implied
        self.answers |= record.answers
        self.earlier_folders += record.folders


def _checksum(shown: Mapping[str, Any]) -> str:
    """Hash the shown config, but for addresses: their passwords are masked in the file."""
    values = flatten(shown)
    masked = [key for key, value in values.items() if "://" in repr(value)]
    masked += [key for key in values if is_within(key, "config.executor")]
    return digest(sorted(f"{key}={values[key]!r}" for key in values.keys() - masked))[:12]

import pytest

from engine.cli.loading import load
from engine.cli.options import rank_parser
from tests.engine.cli.shapes import BOTH


@pytest.fixture
def read(tmp_path):
    def read(content, options=BOTH):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        arguments = options.split() if isinstance(options, str) else options
        return load(rank_parser().parse_args([str(path), *arguments]))[0]

    return read

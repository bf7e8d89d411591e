"""A column's name as plain words."""

from __future__ import annotations

import re
from functools import lru_cache

from skysplit._read.cells.text import plain

# Japanese, Chinese, Korean and Russian terms. Longer ones are replaced first.
_TRANSLATIONS = {
    "global radiation": "全天日射量 全天日射 总辐射 全天空日射量 суммарная",
    "radiation": "日射量 日射強度 太阳辐射 辐照度 일사량 일사 радиация",
    "diffuse radiation": "散乱日射量 天空日射量 散射辐射 рассеянная",
    "direct radiation": "直達日射量 直接辐射 прямая",
    "horizontal": "水平面 수평면",
    "tilted": "傾斜面 斜面 倾斜面 경사면",
    "air temperature": "気温 气温 氣溫 기온",
    "dew point": "露点温度 이슬점온도",
    "relative humidity": "相対湿度 相对湿度 相對溼度 湿度 습도",
    "station pressure": "現地気圧 현지기압",
    "wind speed": "風速 风速 풍속",
    "wind direction": "風向 风向 풍향",
    "mean": "平均 평균",
    "total": "合計 합계",
    "max": "最高 最大 최고 최대",
    "min": "最低 最小 최저",
    "quality": "品質情報 均質番号 現象なし情報",
    "time": "年月日時 日時 時刻 时间 일시 время",
    "date": "年月日 年月 日付 日期 дата",
}
TERMS_OF_HEADERS = [
    term for terms in _TRANSLATIONS.values() for term in terms.split() if len(term) > 2
]
"""Long enough to show, where one appears, that the right code page was taken."""
_ENGLISH = {plain(term): words for words, terms in _TRANSLATIONS.items() for term in terms.split()}
_TERM = re.compile("|".join(sorted(_ENGLISH, key=len, reverse=True)), re.IGNORECASE)
_PARTS_OF_A_DATE = {"年": "year", "月": "month", "日": "day", "時": "hour", "分": "minute"}

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
_START_OF_A_CAPITALISED_WORD = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_FILTER_WORD_OR_NUMBER = re.compile(r"rg\d{3}|[a-z]+|[^\W\d_a-z]+|\d+")


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


@lru_cache(maxsize=4096)
def tokens(name: str) -> tuple[str, ...]:
    """The words and numbers of a name, in lower case and in English where a term is known."""
    text = plain(name)
    if not text.isascii():
        text = _PARTS_OF_A_DATE.get(text, text)
        text = _TERM.sub(lambda term: f" {_ENGLISH.get(term[0].lower(), term[0])} ", text)
    spaced = _START_OF_A_CAPITALISED_WORD.sub(" ", text)
    return tuple(_FILTER_WORD_OR_NUMBER.findall(spaced.lower()))


def bracketed(name: str) -> list[str]:
    return [(square or round_).strip() for square, round_ in _BRACKETS.findall(plain(name))]


def unbracketed(name: str) -> str:
    return " ".join(_BRACKETS.sub(" ", plain(name)).split())

"""One lesson, from the problem to continuation."""

from gimspg.lessons.course import CHAPTERS
from gimspg.ui.learn import contents, layout
from gimspg.ui.player import share

layout.add_style()
key = contents.show()
share.menu()
layout.show(key, CHAPTERS[key])

"""The Lessons tab of the left dock."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from genmesh_viewer.app.lessons import library
from genmesh_viewer.app.lessons.convergence import converge, convergence_controls
from genmesh_viewer.app.lessons.player import (
    NAME,
    Bookmark,
    answered,
    at_step,
    bookmark_of,
    left,
    starting,
)
from genmesh_viewer.app.lessons.reader import SUFFIX, Lesson
from genmesh_viewer.app.lessons.vocabulary import CONVERGENCE
from genmesh_viewer.model.controls import Button, Buttons, Control, Heading, Note
from genmesh_viewer.model.state import FileChoice, Job, State
from genmesh_viewer.picture.view import Page


def controls(state: State) -> list[Control]:
    bookmark = bookmark_of(state)
    return _step(state, bookmark) if bookmark else _contents()


def _contents() -> list[Control]:
    folder = library.own_folder()
    choice = FileChoice(
        "Open a lesson", lambda _, name: starting(Path(name)), f"Lessons (*{SUFFIX})"
    )
    return [
        Heading("Lessons"),
        Note("A few minutes each, best taken in order. You need to have met finite elements once."),
        *map(_entry, library.lessons_in(library.BUILT_IN)),
        Heading("Your own"),
        *map(_entry, library.lessons_in(folder)),
        Button(
            "Open a lesson…", f"Play a lesson file. Those in {folder} are listed", lambda _: choice
        ),
    ]


def _entry(lesson: Lesson | str) -> Control:
    if isinstance(lesson, str):
        return Note(lesson)
    return Button(lesson.title, lesson.summary, lambda _: starting(lesson.path))


def _step(state: State, bookmark: Bookmark) -> list[Control]:
    exercise, index, count = bookmark.exercise, bookmark.index, len(bookmark.exercises)
    step, done = exercise.step, exercise.is_done(state)

    def going(to: int) -> partial[State]:
        return partial(at_step, bookmark=bookmark, index=to)

    onward = Button("Next", "Go to the next step, once this one is done", going(index + 1), done)
    if index + 1 == count:
        onward = Button("Finish", "Go back to the list, once this step is done", left, done)
    show = partial(answered, bookmark=bookmark)
    found: list[Control] = [
        Heading(f"{bookmark.lesson.title} ({index + 1}/{count})"),
        Buttons(
            (
                Button("Leave", "Leave the lesson, and keep its mesh", left),
                Button("Back", "Go to the step before", going(index - 1), index > 0),
                onward,
            )
        ),
    ]
    figure = _figure(state)
    if done:
        # The table and its plot need the room.
        asked = [] if figure else [Note(step.text), Note(step.task)]
        return [*found, *asked, Heading("✓ Done"), Note(step.after), *figure]
    found += [Note(step.text), Heading(step.task)]
    if CONVERGENCE.key in step.goal.set:
        found.append(Button(CONVERGENCE.label, CONVERGENCE.tip, lambda s: s.set(CONVERGENCE, True)))
    if not exercise.has_its_mesh(state):
        found.append(Note("This is no longer the mesh of the step. Undo, or press Reset."))
    elif exercise.has_slips(state):
        found.append(Note("Another facet has changed. Click it again, or press Reset."))
    helps = (
        Button("Show me", "Do this step for me", show),
        Button("Reset", "Set the scene of this step again", going(index)),
    )
    return [*found, Buttons(helps), *figure]


def _job(state: State) -> Job | None:
    wanted = bookmark_of(state) and state[CONVERGENCE]
    return Job("Solving on finer disks", converge) if wanted else None


def _figure(state: State) -> list[Control]:
    if _job(state) is None:
        return []
    if (result := state.results.get(NAME)) is None:
        return [Note("Computing…")]
    if result.error:
        again = Button("Compute again", CONVERGENCE.tip, lambda s: replace(s, results={}))
        return [Note(result.error), again]
    return convergence_controls(result.value)


PAGE = Page(NAME, "Lessons", "Short guided lessons on cracks in meshes", controls, _job)

"""Seeded random systems, as text, that use the whole turtle."""

import random


def random_system(seed):
    draw = random.Random(seed)
    is_solid, has_shapes, has_parameters = (draw.random() < odds for odds in (0.5, 0.6, 0.3))
    names = "ABF"[: draw.randint(1, 3)]
    commands = ["F", "F", "f", "+", "-", f"+({draw.randint(1, 179)})"]
    if is_solid:
        commands += ["&", "^", "/", "\\"] + ["$"] * (draw.random() < 0.4)
    if has_shapes:
        commands += ["!", "!(0.1)", "'", "'(2)", "{.f.+f.+f.}", '"(0.7)']
    if draw.random() < 0.1:
        commands += ["%", "|", "{F+F+F}", "F(0)"]

    def module(name, in_rule):
        if not has_parameters or name == "F":
            return name
        return f"{name}(s*{draw.choice([0.5, 0.7, 1, 1.1])})" if in_rule else f"{name}(1)"

    def word(length, modules, depth=0):
        parts = [draw.choice(commands) for _ in range(length)] + modules
        draw.shuffle(parts)
        if depth < 2 and len(parts) > 1 and draw.random() < 0.6:
            first = draw.randrange(len(parts))
            parts[first : first + 2] = ["[" + word(1, parts[first : first + 2], depth + 1) + "]"]
        return "".join(parts)

    def rule(name, most_modules):
        takes_s = has_parameters and name != "F"
        modules = [
            module(draw.choice(names), takes_s) for _ in range(draw.randint(0, most_modules))
        ]
        own = [module(name, takes_s)] * (most_modules > 0) + ["F(s)"] * takes_s
        return f"{name}{'(s)' * takes_s} -> {word(draw.randint(1, 4), modules + own)}"

    lines = [f"axiom: {word(draw.randint(0, 2), [module('A', False)])}", "turtle: abop"]
    lines += [f"angle: {draw.choice([90, 60, 30, 22.5, 37])}"]
    lines += ["tropism: 0.2 -1 0 0.1"] * (draw.random() < 0.1)
    lines += [rule(name, 2) for name in names]
    if draw.random() < 0.3:
        lines += ["homomorphism", rule("A", 0)]
    return "\n".join(lines) + "\n"

//! The level rules of a table.

use crate::em::Em;
use crate::grid::{self, Above, DOUBLE_RULE_SEPARATION, Rule};
use crate::layout::context::Context;
use crate::layout::{Frame, line};

/// `\arrayrulewidth`
pub(super) const THICKNESS: Em = Em::points(0.4);
/// booktabs' `\aboverulesep`, `\belowrulesep` and `\cmidrulekern`.
const PADDING: [Em; 2] = [Em::points(1.72), Em::points(2.8)];
const TRIM: Em = Em(0.5);

/// The rules between two rows so far.
#[derive(Default)]
pub(super) struct RuleStack {
    has_full_rule: bool,
    /// The level that the rules across some columns share, once one of them has made room.
    level: Option<Em>,
}

impl RuleStack {
    /// Moves `y` down past `rule`, and gives the level that it stands on.
    pub fn place(&mut self, cx: Context<'_>, rule: &Rule, y: &mut Em) -> Em {
        let is_partial = rule.columns.is_some();
        let thickness = extent(cx, rule);
        if is_partial && let Some(level) = self.level {
            return level;
        }
        // `\cline` takes no room.
        if is_partial && !rule.is_padded && !rule.is_double {
            return *y - thickness;
        }

        let [above, below] = if rule.is_padded {
            PADDING
        } else {
            [Em::ZERO; 2]
        };
        let follows_rule = !is_partial && std::mem::replace(&mut self.has_full_rule, true);
        *y -= if follows_rule {
            cx.length(DOUBLE_RULE_SEPARATION).max(thickness)
        } else {
            above + thickness
        };
        let level = *y;
        *y -= below;
        self.level = is_partial.then_some(level);
        level
    }
}

/// The room that the rules and the space above `line` take.
pub(super) fn room_above(cx: Context<'_>, line: &grid::Line<'_>) -> Em {
    let (mut stack, mut y) = (RuleStack::default(), Em::ZERO);
    for above in &line.above {
        match above {
            Above::Rule(rule) => _ = stack.place(cx, rule, &mut y),
            Above::Space(length) => y -= cx.length(*length),
            Above::Text(_) => {}
        }
    }
    -y
}

/// `rule` between two edges of columns.
pub(super) fn draw<'a>(cx: Context<'a>, rule: &Rule, [left, right]: [Em; 2]) -> Frame<'a> {
    let [before, after] = rule
        .is_trimmed
        .map(|is_trimmed| if is_trimmed { TRIM } else { Em::ZERO });
    let colored = Context {
        color: rule.color.or(cx.color),
        ..cx
    };
    let stroke = line::rule(
        colored,
        right - left - before - after,
        thickness(cx, rule),
        rule.is_dashed,
    );

    let mut canvas = cx.canvas();
    canvas.put(left + before, Em::ZERO, stroke);
    if rule.is_double {
        canvas.put(left + before, cx.length(DOUBLE_RULE_SEPARATION), stroke);
    }
    canvas.finish()
}

fn thickness(cx: Context<'_>, rule: &Rule) -> Em {
    rule.thickness
        .map_or(THICKNESS, |thickness| cx.length(thickness))
}

fn extent(cx: Context<'_>, rule: &Rule) -> Em {
    let gap = if rule.is_double {
        cx.length(DOUBLE_RULE_SEPARATION)
    } else {
        Em::ZERO
    };
    thickness(cx, rule) + gap
}

//! The MathConstants table of OpenType, under the specification's names.

use crate::em::Em;

macro_rules! constants {
    ($($name:ident)*) => {
        /// The constants at one size.
        #[derive(Debug, Default)]
        pub(crate) struct Constants {
            /// This size, as a multiple of the formula's font size.
            pub scale: f64,
            pub display_operator_min_height: Em,
            /// A fraction of the height of the radical sign.
            pub radical_degree_bottom_raise: f64,
            $(pub $name: Em,)*
        }

        impl Constants {
            pub fn scaled(&self, factor: f64) -> Self {
                Self {
                    scale: self.scale * factor,
                    display_operator_min_height: self.display_operator_min_height * factor,
                    radical_degree_bottom_raise: self.radical_degree_bottom_raise,
                    $($name: self.$name * factor,)*
                }
            }

            pub(super) fn read(table: &ttf_parser::math::Constants<'_>, units_per_em: f64, scale: f64) -> Self {
                let length = |units: f64| Em(units / units_per_em * scale);
                Self {
                    scale,
                    display_operator_min_height: length(table.display_operator_min_height().into()),
                    radical_degree_bottom_raise: f64::from(table.radical_degree_bottom_raise_percent()) / 100.0,
                    $($name: length(table.$name().value.into()),)*
                }
            }
        }
    };
}

constants! {
    axis_height
    accent_base_height

    subscript_shift_down
    subscript_top_max
    subscript_baseline_drop_min
    superscript_shift_up
    superscript_shift_up_cramped
    superscript_bottom_min
    superscript_baseline_drop_max
    sub_superscript_gap_min
    superscript_bottom_max_with_subscript
    space_after_script

    upper_limit_gap_min
    upper_limit_baseline_rise_min
    lower_limit_gap_min
    lower_limit_baseline_drop_min

    stack_top_shift_up
    stack_top_display_style_shift_up
    stack_bottom_shift_down
    stack_bottom_display_style_shift_down
    stack_gap_min
    stack_display_style_gap_min

    fraction_numerator_shift_up
    fraction_numerator_display_style_shift_up
    fraction_denominator_shift_down
    fraction_denominator_display_style_shift_down
    fraction_numerator_gap_min
    fraction_num_display_style_gap_min
    fraction_rule_thickness
    fraction_denominator_gap_min
    fraction_denom_display_style_gap_min

    overbar_vertical_gap
    overbar_rule_thickness
    overbar_extra_ascender
    underbar_vertical_gap
    underbar_rule_thickness
    underbar_extra_descender

    radical_vertical_gap
    radical_display_style_vertical_gap
    radical_rule_thickness
    radical_extra_ascender
    radical_kern_before_degree
    radical_kern_after_degree
}

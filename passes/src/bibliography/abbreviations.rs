//! The abbreviations that the standard styles define.

/// Each name with its full and its short text.
pub(super) static STANDARD: phf::Map<&str, [&str; 2]> = phf::phf_map! {
    "jan" => ["January", "Jan."],
    "feb" => ["February", "Feb."],
    "mar" => ["March", "Mar."],
    "apr" => ["April", "Apr."],
    "may" => ["May", "May"],
    "jun" => ["June", "June"],
    "jul" => ["July", "July"],
    "aug" => ["August", "Aug."],
    "sep" => ["September", "Sept."],
    "oct" => ["October", "Oct."],
    "nov" => ["November", "Nov."],
    "dec" => ["December", "Dec."],
    "acmcs" => ["ACM Computing Surveys", "ACM Comput. Surv."],
    "acta" => ["Acta Informatica", "Acta Inf."],
    "cacm" => ["Communications of the ACM", "Commun. ACM"],
    "ibmjrd" => ["IBM Journal of Research and Development", "IBM J. Res. Dev."],
    "ibmsj" => ["IBM Systems Journal", "IBM Syst.~J."],
    "ieeese" => ["IEEE Transactions on Software Engineering", "IEEE Trans. Softw. Eng."],
    "ieeetc" => ["IEEE Transactions on Computers", "IEEE Trans. Comput."],
    "ieeetcad" => [
        "IEEE Transactions on Computer-Aided Design of Integrated Circuits",
        "IEEE Trans. Comput.-Aided Design Integrated Circuits",
    ],
    "ipl" => ["Information Processing Letters", "Inf. Process. Lett."],
    "jacm" => ["Journal of the ACM", "J.~ACM"],
    "jcss" => ["Journal of Computer and System Sciences", "J.~Comput. Syst. Sci."],
    "scp" => ["Science of Computer Programming", "Sci. Comput. Programming"],
    "sicomp" => ["SIAM Journal on Computing", "SIAM J. Comput."],
    "tocs" => ["ACM Transactions on Computer Systems", "ACM Trans. Comput. Syst."],
    "tods" => ["ACM Transactions on Database Systems", "ACM Trans. Database Syst."],
    "tog" => ["ACM Transactions on Graphics", "ACM Trans. Gr."],
    "toms" => ["ACM Transactions on Mathematical Software", "ACM Trans. Math. Softw."],
    "toois" => ["ACM Transactions on Office Information Systems", "ACM Trans. Office Inf. Syst."],
    "toplas" => ["ACM Transactions on Programming Languages and Systems", "ACM Trans. Prog. Lang. Syst."],
    "tcs" => ["Theoretical Computer Science", "Theoretical Comput. Sci."],
};

pub(super) const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

//! LaTeX's document commands, as macros over the commands of structure.
//!
//! An environment `name` is the macro `\env@name`, and any `\endenv@name`.

use super::Native;
use crate::expand::builtin::Builtin;
use crate::expand::choice::Question;

const fn tex(parameters: &'static str, body: &'static str) -> Builtin {
    Builtin::Macro(parameters, body)
}

const fn text(body: &'static str) -> Builtin {
    tex("", body)
}

/// A command that takes these arguments, and has no effect where there are no pages.
const fn ignored(parameters: &'static str) -> Builtin {
    tex(parameters, "")
}

const fn native(native: Native) -> Builtin {
    Builtin::Document(native)
}

pub(in crate::expand) static TEMPLATES: phf::Map<&str, Builtin> = phf::phf_map! {
    // Classes and packages
    r"\documentclass" | r"\documentstyle" | r"\LoadClass" => native(Native::Class),
    r"\class@book" => text(r"\def\@toplevel{0}\setcounter{secnumdepth}{2}\def\thesection{\thechapter.\arabic{section}}
        \def\theequation{\@inchapter\arabic{equation}}\def\thefigure{\@inchapter\arabic{figure}}\def\thetable{\@inchapter\arabic{table}}"),
    r"\class@ams" => text(r"\def\labelenumi{(\theenumi)}\def\labelenumiii{(\theenumiii)}\def\labelenumiv{(\theenumiv)}\def\thepart{\arabic{part}}
        \def\author{\csname @addauthor\endcsname}\def\env@abstract{\ifx\@title\@empty\expandafter\@abstractnow\else\expandafter\@abstractlater\fi}"),
    r"\@listsauthors" => text(r"\def\author{\csname @markedauthor\endcsname}"),
    r"\DeclareOption" => native(Native::DeclareOption),
    r"\ExecuteOptions" => native(Native::ExecuteOptions),
    r"\ProcessOptions" => native(Native::ProcessOptions),
    r"\PassOptionsToClass" | r"\PassOptionsToPackage" => ignored("m m"),
    r"\OptionNotUsed" => ignored(""),
    r"\AtBeginEnvironment" => tex("o m +m", r"\@addhook{hook@begin@#2}{#3}"),
    r"\AtEndEnvironment" => tex("o m +m", r"\@addhook{hook@end@#2}{#3}"),
    r"\@addhook" => tex("#1", r"\@ifundefined{#1}{\expandafter\gdef\csname#1\endcsname{}}{}\expandafter\g@addto@macro\csname#1\endcsname"),
    r"\class@amsbook" => text(r"\def\@toplevel{0}\@without{equation}{chapter}"),
    r"\@inchapter" => text(r"\mathc@counter{nonzero}{chapter}"),
    r"\@toplevel" | r"\@mainmatter" => text("1"),
    r"\c@secnumdepth" => text("3 "),
    r"\AtBeginDocument" => tex("#1", r"\g@addto@macro\@begindocumenthook{#1}"),
    r"\@ifpackageloaded" => tex("#1", r"\@ifdefined{ver@#1.sty}"),
    r"\@ifclassloaded" => tex("#1", r"\@ifdefined{ver@#1.cls}"),
    r"\@ifdefined" | r"\ifcsdef" => tex("#1#2#3", r"\@ifundefined{#1}{#3}{#2}"),
    r"\@ifpackagelater" | r"\@ifclasslater" => tex("#1#2#3#4", "#3"),
    r"\@ifnotempty" => Builtin::Choose(Question::Blank, [false, true]),
    r"\today" => native(Native::Today),
    r"\@endpreamble" => native(Native::EndPreamble),

    // The title
    r"\title" => tex("o m", r"\gdef\@title{#2}\mathc@field{title}{\def\thanks##1{}#2}"),
    r"\author" => tex("o m", r"\gdef\@author{#2}"),
    r"\@addauthor" => tex("o m", r"\ifx\@author\@empty\else\g@addto@macro\@author\and\fi\g@addto@macro\@author{#2}"),
    r"\@markedauthor" => tex("o m", r"\IfValueTF{#1}{\@addauthor{#2\textsuperscript{#1}}}{\@addauthor{#2}}"),
    r"\affil" | r"\affiliation" => tex("o m", r"\IfValueTF{#1}{\@titlenote{\textsuperscript{#1}#2}}{\@titlenote{#2}}"),
    r"\date" => tex("m", r"\gdef\@date{#1}"),
    r"\subtitle" => tex("m", r"\g@addto@macro\@title{\\#1}"),
    r"\address" | r"\curraddr" | r"\institute" | r"\dedicatory" => tex("o m", r"\@titlenote{#2}"),
    r"\keywords" => tex("m", r"\@titlenote{\emph{Keywords:} #1}"),
    r"\subjclass" => tex("o m", r"\@titlenote{\emph{Mathematics Subject Classification:} #2}"),
    r"\email" | r"\urladdr" => tex("o m", r"\@titlenote{\texttt{#2}}"),
    r"\@titlenote" => tex("#1", r"\ifx\@titlemade\@empty\g@addto@macro\@titlenotes{\par#1}\else#1\fi"),
    r"\thanks" => tex("m", r"\ifx\@titlemade\@empty\@titlenote{#1}\else\@stepcounter{thanks}\mathc@footnote{\fnsymbol{thanks}}{#1}\fi"),
    r"\maketitle" => text(r"\gdef\@titlemade{1}\mathc@titleblock{\@title}{\@author}{\@date}{\small\centering\@titlenotes\par}\@abstract"),
    r"\@title" | r"\@author" | r"\@date" | r"\@abstract" | r"\@titlenotes" | r"\@titlemade" | r"\@begindocumenthook" => text(""),
    r"\and" | r"\And" | r"\AND" => text(r"\ifmmode\qquad\else\unskip\mathc@and\ignorespaces\fi"),
    r"\env@abstract" | r"\@abstractnow" => text(r"\mathc@abstract{\abstractname}"),
    r"\@abstractlater" => tex("+b", r"\ifx\@titlemade\@empty\gdef\@abstract{{\@abstractnow#1}}\else\@abstractnow#1\fi"),

    // Sections
    r"\part" => text(r"\@sect{part}{-1}{\partname\ }"),
    r"\chapter" => text(r"\ifnum\@mainmatter=1 \expandafter\@firstoftwo\else\expandafter\@secondoftwo\fi{\@sect{chapter}0{}}{\@unnumbered0}"),
    r"\section" => text(r"\@sect{section}1{}"),
    r"\subsection" => text(r"\@sect{subsection}2{}"),
    r"\subsubsection" => text(r"\@sect{subsubsection}3{}"),
    r"\paragraph" => text(r"\@sect{paragraph}4{}"),
    r"\subparagraph" => text(r"\@sect{subparagraph}5{}"),
    r"\@startsection" => tex("#1#2#3#4#5#6", r"\@sect{#1}{#2}{}"),
    r"\@sect" => tex("m m m s o m", r"\@head{#2}{\IfBooleanF{#4}{\ifnum#2>\c@secnumdepth\else\@refstep{#1}{\@kindof{#1}{#2}}#3\@nameuse{the#1}\fi}}{#6}"),
    r"\@unnumbered" => tex("m s o m", r"\@head{#1}{}{#4}"),
    r"\@head" => tex("#1", r"\mathc@heading{\the\numexpr#1+1\relax}{\the\numexpr\ifnum#1<\@toplevel\space2\else#1-\@toplevel+2\fi\relax}"),
    r"\@kindof" => tex("#1#2", "#1"),
    r"\env@appendices" => text(r"\@setcounter{mainsection}{section}\@setcounter{mainchapter}{chapter}\let\@mainkind\@kindof
        \let\@mainsection\thesection\let\@mainchapter\thechapter\let\@maininchapter\@inchapter\appendix"),
    r"\endenv@appendices" => text(r"\@setcounter{section}{mainsection}\@setcounter{chapter}{mainchapter}\global\let\@kindof\@mainkind
        \global\let\thesection\@mainsection\global\let\thechapter\@mainchapter\global\let\@inchapter\@maininchapter"),
    r"\appendix" | r"\env@appendix" => text(r"\gdef\@kindof##1##2{\ifnum##2<\@toplevel\space##1\else appendix\fi}\setcounter{section}0\setcounter{subsection}0\ifnum\@toplevel=0
        \setcounter{chapter}0\gdef\thechapter{\Alph{chapter}}\gdef\@inchapter{\thechapter.}\else\gdef\thesection{\Alph{section}}\fi"),
    r"\frontmatter" | r"\backmatter" => text(r"\gdef\@mainmatter{0}"),
    r"\mainmatter" => text(r"\gdef\@mainmatter{1}"),
    r"\tableofcontents" => text(r"\mathc@contents"),
    r"\@tophead" => tex("#1", r"\@head\@toplevel{}{#1}"),

    // Counters
    r"\newcounter" => tex("m o", r"\@newcounter{#1}\IfValueTF{#2}{\@addtoreset{#1}{#2}}{\expandafter\newcount\csname c@#1\endcsname}"),
    r"\@newcounter" => tex("#1", r"\expandafter\gdef\csname the#1\endcsname{\arabic{#1}}"),
    r"\setcounter" => native(Native::Counter('=')),
    r"\addtocounter" => native(Native::Counter('+')),
    r"\stepcounter" => native(Native::Counter('1')),
    r"\@untrack" => native(Native::Untrack),
    r"\refstepcounter" => tex("o m", r"\@confinelabel\@refstep{#2}{\IfValueTF{#1}{#1}{#2}}"),
    r"\@confinelabel" => native(Native::ConfineLabel),
    r"\@refstep" => tex("#1#2", r"\@untrack{#1}\@stepcounter{#1}\mathc@target{#2}{\@nameuse{p@#1}\@nameuse{the#1}}"),
    r"\@addtoreset" => tex("#1#2", r"\@untrack{#1}\@within{#1}{#2}"),
    r"\@removefromreset" => text(r"\@without"),
    r"\numberwithin" | r"\counterwithin" => tex("s O{\\arabic} m m",
        r"\@addtoreset{#3}{#4}\IfBooleanF{#1}{\expandafter\gdef\csname the#3\endcsname{\@nameuse{the#4}.#2{#3}}}"),
    r"\counterwithout" => tex("s m m", r"\@without{#2}{#3}\IfBooleanF{#1}{\@newcounter{#2}}"),
    r"\newaliascnt" => tex("#1#2", r"\@alias{#1}{#2}\expandafter\gdef\csname the#1\endcsname{\@nameuse{the#2}}"),
    r"\arabic" | r"\@arabic" => Builtin::CounterValue("arabic"),
    r"\roman" | r"\@roman" => Builtin::CounterValue("roman"),
    r"\Roman" | r"\@Roman" => Builtin::CounterValue("Roman"),
    r"\alph" | r"\@alph" => Builtin::CounterValue("alph"),
    r"\Alph" | r"\@Alph" => Builtin::CounterValue("Alph"),
    r"\fnsymbol" | r"\@fnsymbol" => Builtin::CounterValue("fnsymbol"),
    r"\thepart" => text(r"\Roman{part}"),
    r"\thechapter" => text(r"\arabic{chapter}"),
    r"\thesection" => text(r"\arabic{section}"),
    r"\thesubsection" => text(r"\thesection.\arabic{subsection}"),
    r"\thesubsubsection" => text(r"\thesubsection.\arabic{subsubsection}"),
    r"\theparagraph" => text(r"\thesubsubsection.\arabic{paragraph}"),
    r"\thesubparagraph" => text(r"\theparagraph.\arabic{subparagraph}"),
    r"\theequation" => text(r"\arabic{equation}"),
    r"\thefigure" => text(r"\arabic{figure}"),
    r"\thetable" => text(r"\arabic{table}"),
    r"\thefootnote" => text(r"\arabic{footnote}"),
    r"\thepage" => text(r"\arabic{page}"),
    r"\env@subequations" => text(r"\@confinelabel\@refstep{equation}{equation}\@save{parent}{\theequation}\@setcounter{parentequation}{equation}\setcounter{equation}0
        \def\theparentequation{\mathc@counter{saved}{parent}}\def\theequation{\theparentequation\alph{equation}}"),
    r"\endenv@subequations" => text(r"\@setcounter{equation}{parentequation}"),
    r"\eqno" | r"\leqno" => tex("#1$", "\\tag*{$#1$}$"),

    // References and links
    r"\crefname" => tex("m m m", r"\mathc@word{#1}{cref}{#2}\mathc@word{#1}{crefs}{#3}"),
    r"\Crefname" => tex("m m m", r"\mathc@word{#1}{Cref}{#2}\mathc@word{#1}{Crefs}{#3}"),
    r"\crefformat" => tex("m m", "{\\def\\@tempa##1##2##3{#2}\\mathc@word{#1}{crefformat}{\\@tempa\u{fffc}{}{}}}"),
    r"\Crefformat" => tex("m m", "{\\def\\@tempa##1##2##3{#2}\\mathc@word{#1}{Crefformat}{\\@tempa\u{fffc}{}{}}}"),
    r"\externaldocument" => tex("O{} o m o", r"\mathc@external{#1}{#3}"),
    r"\hyperref" => tex("o m", r"\IfValueTF{#1}{\mathc@labellink{#1}{#2}}{#2}"),
    r"\hypertarget" => tex("m m", r"\label{target:#1}#2"),
    r"\hyperlink" => tex("m m", r"\mathc@labellink{target:#1}{#2}"),
    r"\texorpdfstring" => tex("#1#2", "#1"),
    r"\nolinkurl" | r"\lstinline" => text(r"\verb"),
    r"\footnote" => tex("o +m", r"\IfValueTF{#1}{\mathc@footnote{#1}{#2}}{\@stepcounter{footnote}\mathc@footnote{\mathc@target{footnote}{\thefootnote}\thefootnote}{#2}}"),
    r"\footnotemark" => tex("o", r"\IfValueF{#1}{\@stepcounter{footnote}}\textsuperscript{\IfValueTF{#1}{#1}\thefootnote}"),
    r"\footnotetext" => tex("o +m", r"\mathc@footnote{\IfValueTF{#1}{#1}\thefootnote}{#2}"),
    r"\marginpar" => tex("o +m", r"\mathc@footnote{\textasteriskcentered}{#2}"),
    r"\makeindex" => tex("o", r"\mathc@setting{index}{}\gdef\index{\@index}"),
    r"\index" => ignored("o m"),
    r"\@index" => native(Native::Index),
    r"\printindex" => text(r"\@tophead\indexname\mathc@index"),

    // The bibliography
    r"\cite" | r"\autocite" => text(r"\@cite{}"),
    r"\citep" | r"\Citep" | r"\parencite" => text(r"\@cite{p}"),
    r"\citet" | r"\Citet" | r"\textcite" | r"\Textcite" => text(r"\@cite{t}"),
    r"\citealt" => text(r"\@cite{alt}"),
    r"\citealp" => text(r"\@cite{alp}"),
    r"\citeauthor" | r"\Citeauthor" => text(r"\@cite{author}"),
    r"\citeyear" => text(r"\@cite{year}"),
    r"\citeyearpar" => text(r"\@cite{yearpar}"),
    r"\citenum" => text(r"\@cite{num}"),
    r"\nocite" => text(r"\@cite{no}"),
    r"\@cite" => tex("m s o o m", r"\mathc@citation{#1}{#5}\IfValueTF{#4}{{#3}{#4}}{{}\IfValueTF{#3}{{#3}}{{}}}"),
    r"\bibliographystyle" => tex("m", r"\mathc@setting{style}{#1}"),
    r"\bibliography" => tex("m", r"\mathc@setting{databases}{#1}\printbibliography"),
    r"\addbibresource" => tex("o m", r"\mathc@setting{databases}{#2}"),
    r"\printbibliography" => tex("o", r"\@bibhead\mathc@setting{bibliography}{}\gdef\@bibheadmade{1}"),
    r"\@bibhead" => text(r"\ifx\@bibheadmade\@empty\@tophead{\ifnum\@toplevel=0 \bibname\else\refname\fi}\fi"),
    r"\@bibheadmade" => text(""),
    r"\env@thebibliography" => tex("m", r"\@bibhead\bgroup\mathc@bibliography{}"),
    r"\endenv@thebibliography" | r"\endenv@formatted reference" => text(r"\egroup"),
    r"\bibitem" => tex("O{} m", r"\mathc@item{\mathc@bibitem{#2}{#1}{}{}}"),
    r"\env@formatted reference" => text(r"\catcode`\%=12 \catcode`\#=12 \catcode`\&=12 \@formatted"),
    r"\@formatted" => tex("#1#2#3#4", r"\bgroup\mathc@bibliography{}\mathc@item{\mathc@bibitem{#1}{#2}{#3}{#4}}"),
    r"\@definitionsonly" => native(Native::DefinitionsOnly),
    r"\newblock" => text(" "),
    r"\bysame" => text("------"),
    r"\etalchar" => tex("#1", r"\textsuperscript{#1}"),
    r"\doi" => tex("m", r"\href{https://doi.org/#1}{doi:\detokenize{#1}}"),
    r"\MR" => tex("m", "MR~#1"),
    r"\natexlab" | r"\hyperpage" => tex("#1", "#1"),

    // Theorems
    r"\theoremstyle" => tex("m", r"\gdef\@theoremstyle{#1}"),
    r"\@theoremstyle" => text("plain"),
    r"\newtheorem" => tex("s m o m o", r"\IfBooleanTF{#1}{\@newtheorem{#2}{}{#4}}{\IfValueTF{#3}{\@newtheorem{#2}{#3}{#4}}{\@newcounter{#2}\IfValueT{#5}{\numberwithin{#2}{#5}}\@newtheorem{#2}{#2}{#4}}}"),
    r"\@newtheorem" => tex("#1#2#3", r"\mathc@word{#1}{title}{#3}\expandafter\xdef\csname env@#1\endcsname{\@ifundefined{thmhead@\@theoremstyle}{\noexpand\@theorem}{\noexpand\@styledtheorem}{\@theoremstyle}{#2}{#1}{\unexpanded{#3}}}"),
    r"\declaretheorem" => native(Native::DeclareTheorem),
    r"\@theorem" => tex("m m m m o", r"\mathc@theorem{#1}{#4\@ifnotempty{#2}{\@refstep{#2}{#3}~\@nameuse{the#2}}\IfValueT{#5}{\@theoremnote{#5}}.}"),
    r"\newtheoremstyle" => tex("m m m m m m m m m", r"\@namedef{thmfont@#1}{#4}\@namedef{thmend@#1}{#7}
        \ifblank{#9}{\@namedef{thmhead@#1}##1##2##3{##1\thmnumber{~##2}\thmnote{\@theoremnote{##3}}}}{\@namedef{thmhead@#1}##1##2##3{#9}}"),
    r"\@styledtheorem" => tex("m m m m o", r"\mathc@theorem{definition}{\def\thmnumber##1{\@ifnotempty{#2}{##1}}\def\thmnote##1{\IfValueT{#5}{##1}}\thmnumber{\@refstep{#2}{#3}}\@nameuse{thmhead@#1}{#4}{\thmnumber{\@nameuse{the#2}}}{\thmnote{#5}}\@nameuse{thmend@#1}}\@nameuse{thmfont@#1}"),
    r"\thmname" => tex("#1", "#1"),
    r"\@theoremnote" => native(Native::TheoremNote),
    r"\env@proof" => tex("O{\\proofname}", r"\mathc@proof{#1.}"),
    r"\qed" => text(r"\ensuremath{\quad\square}"),
    r"\qedsymbol" => text(r"\ensuremath\square"),

    // Lists
    r"\env@itemize" | r"\env@compactitem" => tex("O{}", r"\mathc@bullets{}\@listoptions{itemize}{#1}"),
    r"\env@enumerate" | r"\env@compactenum" | r"\env@enumerate*" | r"\env@inparaenum" => tex("O{}", r"\mathc@numbers{}\@listoptions{enumerate}{#1}"),
    r"\env@description" => tex("o", r"\mathc@descriptions{}\def\@itemlabel{}"),
    r"\env@list" => tex("m m", r"\mathc@bullets{}\def\@itemlabel{#1}{\def\usecounter##1{\gdef\@listcounter{##1}}\gdef\@listcounter{}#2}\ifx\@listcounter\@empty\else\setcounter\@listcounter0
        \edef\@itemlabel{\noexpand\@refstep{\@listcounter}{item}\unexpanded{#1}}\fi"),
    r"\env@trivlist" => text(r"\mathc@descriptions{}\def\@itemlabel{}"),
    r"\@listoptions" => native(Native::ListOptions),
    r"\item" => tex("o", r"\mathc@item{\IfValueTF{#1}{\ifblank{#1}{{}}{#1}}\@itemlabel}"),
    r"\@itemlabel" | r"\@enumdepth" | r"\@currentlabel" => text(""),
    r"\setlist" => native(Native::SetList),
    r"\setenumerate" => tex("O{} m", r"\setlist[enumerate,#1]{#2}"),
    r"\setitemize" => tex("O{} m", r"\setlist[itemize,#1]{#2}"),
    r"\newlist" => tex("m m m", r"\expandafter\gdef\csname env@#1\endcsname{\@newlist{#1}{#2}}"),
    r"\@newlist" => tex("m m O{}", r"\@nameuse{env@#2}[\@nameuse{list@#1},\@nameuse{list@#11},#3]"),
    r"\theenumi" => text(r"\arabic{enumi}"),
    r"\theenumii" => text(r"\alph{enumii}"),
    r"\theenumiii" => text(r"\roman{enumiii}"),
    r"\theenumiv" => text(r"\Alph{enumiv}"),
    r"\labelenumi" => text(r"\theenumi."),
    r"\labelenumii" => text(r"(\theenumii)"),
    r"\labelenumiii" => text(r"\theenumiii."),
    r"\labelenumiv" => text(r"\theenumiv."),
    r"\p@enumii" => text(r"\theenumi"),
    r"\p@enumiii" => text(r"\theenumi(\theenumii)"),
    r"\p@enumiv" => text(r"\p@enumiii\theenumiii"),

    // Other environments, floats and tables
    r"\env@quote" | r"\env@quotation" | r"\env@verse" => text(r"\mathc@quotation{}"),
    r"\env@center" | r"\env@titlepage" => text(r"\mathc@division{}\centering"),
    r"\env@flushleft" => text(r"\mathc@division{}\raggedright"),
    r"\env@flushright" => text(r"\mathc@division{}\raggedleft"),
    r"\centerline" => tex("m", r"{\mathc@division{}\centering#1}"),
    r"\env@minipage" => tex("o o o m", r"\ifmmode\else\mathc@division{}\fi"),
    r"\env@multicols" | r"\env@multicols*" => tex("m O{}", "#2"),
    r"\env@sloppypar" | r"\env@samepage" | r"\env@landscape" | r"\env@singlespace" | r"\env@frontmatter" => text(r"\par"),
    r"\env@spacing" | r"\env@otherlanguage" => tex("m", r"\par"),
    r"\env@figure" | r"\env@figure*" | r"\env@sidewaysfigure" => tex("o", r"\mathc@float{figure}{}\def\@captype{figure}"),
    r"\env@table" | r"\env@table*" | r"\env@sidewaystable" => tex("o", r"\mathc@float{table}{}\def\@captype{table}"),
    r"\env@algorithm" | r"\env@algorithm*" => tex("o", r"\mathc@float{algorithm}{}\def\@captype{algorithm}"),
    r"\env@longtable" => tex("o m +b", r"\mathc@float{table}{}\centering\def\@captype{table}\@longtable{#2}{#3}"),
    r"\@longtable" => native(Native::LongTable),
    r"\newcolumntype" => native(Native::NewColumnType),
    r"\ContinuedFloat" => text(r"\addtocounter\@captype{-1}\@setcounter{subfigure}{lastsubfigure}"),
    r"\env@wraptable" => tex("o m o m", r"\mathc@float{table}{}\def\@captype{table}"),
    r"\env@wrapfigure" => tex("o m o m", r"\mathc@float{figure}{}\def\@captype{figure}"),
    r"\env@subfigure" | r"\env@subtable" => tex("o m", r"\mathc@float{figure}{}\def\@captype{subfigure}\@addtocounter{figure}1\@save{figure}{\thefigure}\@addtocounter{figure}{-1}"),
    r"\thesubfigure" => text(r"\alph{subfigure}"),
    r"\p@subfigure" => text(r"\mathc@counter{saved}{figure}"),
    r"\@captype" => text("figure"),
    r"\caption" => tex("s o +m", r"\mathc@caption{\IfBooleanF{#1}{\@refstep\@captype\@captype\@nameuse{fnum@\@captype}}}{#3}"),
    r"\captionof" => tex("m", r"\def\@captype{#1}\caption"),
    r"\fnum@figure" => text(r"\figurename~\thefigure:\@setcounter{lastsubfigure}{subfigure}\@setcounter{subfigure}0"),
    r"\fnum@table" => text(r"\tablename~\thetable:"),
    r"\fnum@algorithm" => text(r"Algorithm~\thealgorithm"),
    r"\thealgorithm" => text(r"\arabic{algorithm}"),
    r"\fnum@subfigure" => text(r"(\thesubfigure)"),
    r"\includegraphics" => native(Native::Image),
    r"\graphicspath" => tex("m", r"\mathc@setting{graphicspath}{#1}"),
    r"\toprule" | r"\midrule" | r"\bottomrule" => tex("o", r"\hline"),
    r"\cmidrule" => tex("o d() m", r"\cline{#3}"),
    r"\multirow" => tex("o m o m o m", "#6"),
    r"\tabularnewline" => text(r"\\"),

    // Boxes and text
    r"\hbox" | r"\vbox" | r"\vtop" => tex("l +m", r"\mbox{#2}"),
    r"\parbox" => tex("o o o m +m", r"\mbox{#5}"),
    r"\framebox" => tex("o o m", r"\fbox{#3}"),
    r"\scalebox" => tex("m o +m", r"\mbox{#3}"),
    r"\resizebox" => tex("s m m +m", r"\mbox{#4}"),
    r"\rotatebox" => tex("o m +m", r"\mbox{#3}"),
    r"\sbox" | r"\savebox" => tex("m o o +m", r"\def#1{\mbox{#4}}"),
    r"\usebox" => tex("#1", "#1"),
    r"\setbox" => ignored("l +m"),
    r"\newlength" | r"\newdimen" | r"\newskip" => tex("#1", r"\global\let#1\fill"),
    r"\definecolor" => native(Native::Color(3)),
    r"\colorlet" => native(Native::Color(2)),
    r"\enquote" => tex("s m", "``#2''"),
    r"\foreignlanguage" => tex("o m m", "#3"),
    r"\uline" => text(r"\underline"),
    r"\textasteriskcentered" => text("∗"),
    r"\ding" => tex("m", r"\ifnum#1<53 ✓\else\ifnum#1<57 ✗\else∙\fi\fi"),
    r"\BibTeX" => text(r"B\textsc{ib}\TeX"),
    r"\LaTeXe" => text(r"\LaTeX\,2\ensuremath{_\varepsilon}"),
    r"\fontseries" => tex("m", r"\if b\@car#1\@nil\bfseries\else\mdseries\fi"),
    r"\fontshape" => tex("m", r"\ifcsname#1shape\endcsname\@nameuse{#1shape}\else\upshape\fi"),
    r"\MoveEqLeft" => tex("o", r"\quad&\kern-1em"),
    r"\smallskip" | r"\medskip" | r"\bigskip" | r"\vfill" | r"\vfil" | r"\newpage" | r"\clearpage" | r"\cleardoublepage"
    | r"\smallbreak" | r"\medbreak" | r"\bigbreak" | r"\endgraf" => text(r"\ifmmode\else\par\fi"),

    // Words
    r"\abstractname" => text("Abstract"),
    r"\appendixname" => text("Appendix"),
    r"\bibname" => text("Bibliography"),
    r"\chaptername" | r"\@chapapp" => text("Chapter"),
    r"\contentsname" => text("Contents"),
    r"\figurename" => text("Figure"),
    r"\indexname" => text("Index"),
    r"\partname" => text("Part"),
    r"\proofname" => text("Proof"),
    r"\refname" => text("References"),
    r"\seename" => text("see"),
    r"\alsoname" => text("see also"),
    r"\tablename" => text("Table"),

    // The layout of pages
    r"\parindent" | r"\parskip" | r"\itemsep" | r"\parsep" | r"\topsep" | r"\partopsep" | r"\leftmargin" | r"\rightmargin"
    | r"\labelwidth" | r"\labelsep" | r"\itemindent" | r"\leftskip" | r"\rightskip" | r"\hangindent" | r"\hangafter"
    | r"\textwidth" | r"\textheight" | r"\linewidth" | r"\columnwidth" | r"\hsize" | r"\baselineskip" | r"\tabcolsep"
    | r"\arraycolsep" | r"\fboxsep" | r"\hfuzz" | r"\tolerance" | r"\emergencystretch" | r"\looseness" | r"\abovedisplayskip"
    | r"\belowdisplayskip" | r"\unitlength" | r"\vskip" | r"\penalty" | r"\spacefactor" | r"\fill" => native(Native::Register),
    r"\noindent" | r"\indent" | r"\leavevmode" | r"\null" | r"\phantomsection" | r"\goodbreak" | r"\break" | r"\eject" | r"\sloppy"
    | r"\fussy" | r"\selectfont" | r"\frenchspacing" | r"\nonfrenchspacing" | r"\raggedbottom" | r"\flushbottom" | r"\onecolumn"
    | r"\listoffigures" | r"\listoftables" | r"\restoregeometry" | r"\nopagecolor" | r"\arraybackslash" | r"\FloatBarrier"
    | r"\singlespacing" | r"\onehalfspacing" | r"\doublespacing" | r"\boldmath" | r"\unboldmath" | r"\dotfill" | r"\hrulefill"
    | r"\hrule" | r"\samepage" | r"\qedhere" | r"\swapnumbers"
    | r"\ignorespacesafterend" | r"\nointerlineskip" | r"\linenumbers" | r"\columnbreak" | r"\appendixpage" | r"\urlprefix" => ignored(""),
    r"\pagebreak" | r"\nopagebreak" | r"\allowdisplaybreaks" | r"\addlinespace" | r"\cleartooddpage" | r"\cleartoevenpage" => ignored("o"),
    r"\twocolumn" => tex("O{}", "#1"),
    r"\vspace" | r"\enlargethispage" | r"\addvspace" | r"\pagestyle" | r"\thispagestyle" | r"\pagenumbering" | r"\markright"
    | r"\linespread" | r"\setstretch" | r"\newgeometry" | r"\geometry" | r"\hypersetup" | r"\hyphenation" | r"\fontfamily"
    | r"\fontencoding" | r"\selectlanguage" | r"\noalign" | r"\newsavebox" | r"\newbox" | r"\copy" | r"\urlstyle" | r"\lstset"
    | r"\tikzset" | r"\usetikzlibrary" | r"\aliascntresetthe" | r"\AtEndDocument" | r"\needspace" | r"\setcitestyle" => ignored("s +m"),
    r"\pagecolor" | r"\cellcolor" | r"\rowcolor" | r"\arrayrulecolor" | r"\bookmark" | r"\captionsetup" | r"\fancyhead"
    | r"\fancyfoot" | r"\fancyhf" | r"\lhead" | r"\chead" | r"\rhead" | r"\lfoot" | r"\cfoot" | r"\rfoot" => ignored("o +m"),
    r"\setlength" | r"\addtolength" | r"\settowidth" | r"\settoheight" | r"\markboth" | r"\fontsize" | r"\addtocontents"
    | r"\ThisLLCornerWallPaper" | r"\ThisLRCornerWallPaper" | r"\ThisCenterWallPaper" => ignored("m +m"),
    r"\titleformat" => ignored("s m o m m m m o"),
    r"\titlespacing" => ignored("s m m m m o"),
    r"\pdfbookmark" => ignored("o m m"),
    r"\addcontentsline" | r"\@setfontsize" => ignored("m m m"),
    r"\usefont" => ignored("m m m m"),
};

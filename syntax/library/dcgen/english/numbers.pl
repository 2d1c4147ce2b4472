% Whole numbers in words, up to the trillions.
%
% Constraints stand in for arithmetic, so that the rules are pure and run in both directions. One
% before each phrase takes a known number apart, and the last puts an unknown one together.
:- module(english_numbers, [cardinal//1, ordinal//1]).
:- use_module(library(clpfd)).
%@start cardinal(LF)
%@start ordinal(LF)

% A number that counts: cardinal(142) is "one hundred and forty-two".
cardinal(0) --> [zero].
cardinal(Number) --> positive(Number, cardinal).
cardinal(Number) --> [minus], { Number #< 0, Size #= -Number }, positive(Size, cardinal).

% A number that ranks: ordinal(142) is "one hundred and forty-second".
ordinal(0) --> [zeroth].
ordinal(Number) --> positive(Number, ordinal).

positive(Number, Kind) --> below_thousand(Number, Kind).
positive(Number, Kind) --> { Number #>= 1000 }, large(Number, Kind, _).

below_thousand(Number, Kind) --> below_hundred(Number, Kind).
below_thousand(Number, Kind) --> hundreds(Number, Kind).

below_hundred(Number, cardinal) --> [Word], { numeral(Number, Word, _) }.
below_hundred(Number, ordinal) --> [Word], { numeral(Number, _, Word) }.

hundreds(Number, Kind) -->
    { Number #>= 100, Count #= Number // 100 },
    below_hundred(Count, cardinal),
    { Count < 10, Number #= 100 * Count + Rest },
    after_hundreds(Rest, Kind).

after_hundreds(0, cardinal) --> [hundred].
after_hundreds(0, ordinal) --> [hundredth].
after_hundreds(Rest, Kind) --> [hundred, and], below_hundred(Rest, Kind).

% A number of a thousand or more, and the largest scale that it names.
large(Number, Kind, Scale) -->
    { scale(Scale, _, _), Count #= Number // Scale },
    below_thousand(Count, cardinal),
    { Number #= Scale * Count + Rest },
    after_count(Rest, Kind, Scale).

after_count(0, Kind, Scale) --> scale_word(Scale, Kind).
after_count(Rest, Kind, Scale) --> scale_word(Scale, cardinal), [and], below_hundred(Rest, Kind).
after_count(Rest, Kind, Scale) --> scale_word(Scale, cardinal), hundreds(Rest, Kind).
after_count(Rest, Kind, Scale) -->
    scale_word(Scale, cardinal),
    large(Rest, Kind, Smaller),
    { Smaller < Scale }.

scale_word(Scale, cardinal) --> [Word], { scale(Scale, Word, _) }.
scale_word(Scale, ordinal) --> [Word], { scale(Scale, _, Word) }.

scale(1000, thousand, thousandth).
scale(1000000, million, millionth).
scale(1000000000, billion, billionth).
scale(1000000000000, trillion, trillionth).

numeral(1, one, first).
numeral(2, two, second).
numeral(3, three, third).
numeral(4, four, fourth).
numeral(5, five, fifth).
numeral(6, six, sixth).
numeral(7, seven, seventh).
numeral(8, eight, eighth).
numeral(9, nine, ninth).
numeral(10, ten, tenth).
numeral(11, eleven, eleventh).
numeral(12, twelve, twelfth).
numeral(13, thirteen, thirteenth).
numeral(14, fourteen, fourteenth).
numeral(15, fifteen, fifteenth).
numeral(16, sixteen, sixteenth).
numeral(17, seventeen, seventeenth).
numeral(18, eighteen, eighteenth).
numeral(19, nineteen, nineteenth).
numeral(20, twenty, twentieth).
numeral(21, 'twenty-one', 'twenty-first').
numeral(22, 'twenty-two', 'twenty-second').
numeral(23, 'twenty-three', 'twenty-third').
numeral(24, 'twenty-four', 'twenty-fourth').
numeral(25, 'twenty-five', 'twenty-fifth').
numeral(26, 'twenty-six', 'twenty-sixth').
numeral(27, 'twenty-seven', 'twenty-seventh').
numeral(28, 'twenty-eight', 'twenty-eighth').
numeral(29, 'twenty-nine', 'twenty-ninth').
numeral(30, thirty, thirtieth).
numeral(31, 'thirty-one', 'thirty-first').
numeral(32, 'thirty-two', 'thirty-second').
numeral(33, 'thirty-three', 'thirty-third').
numeral(34, 'thirty-four', 'thirty-fourth').
numeral(35, 'thirty-five', 'thirty-fifth').
numeral(36, 'thirty-six', 'thirty-sixth').
numeral(37, 'thirty-seven', 'thirty-seventh').
numeral(38, 'thirty-eight', 'thirty-eighth').
numeral(39, 'thirty-nine', 'thirty-ninth').
numeral(40, forty, fortieth).
numeral(41, 'forty-one', 'forty-first').
numeral(42, 'forty-two', 'forty-second').
numeral(43, 'forty-three', 'forty-third').
numeral(44, 'forty-four', 'forty-fourth').
numeral(45, 'forty-five', 'forty-fifth').
numeral(46, 'forty-six', 'forty-sixth').
numeral(47, 'forty-seven', 'forty-seventh').
numeral(48, 'forty-eight', 'forty-eighth').
numeral(49, 'forty-nine', 'forty-ninth').
numeral(50, fifty, fiftieth).
numeral(51, 'fifty-one', 'fifty-first').
numeral(52, 'fifty-two', 'fifty-second').
numeral(53, 'fifty-three', 'fifty-third').
numeral(54, 'fifty-four', 'fifty-fourth').
numeral(55, 'fifty-five', 'fifty-fifth').
numeral(56, 'fifty-six', 'fifty-sixth').
numeral(57, 'fifty-seven', 'fifty-seventh').
numeral(58, 'fifty-eight', 'fifty-eighth').
numeral(59, 'fifty-nine', 'fifty-ninth').
numeral(60, sixty, sixtieth).
numeral(61, 'sixty-one', 'sixty-first').
numeral(62, 'sixty-two', 'sixty-second').
numeral(63, 'sixty-three', 'sixty-third').
numeral(64, 'sixty-four', 'sixty-fourth').
numeral(65, 'sixty-five', 'sixty-fifth').
numeral(66, 'sixty-six', 'sixty-sixth').
numeral(67, 'sixty-seven', 'sixty-seventh').
numeral(68, 'sixty-eight', 'sixty-eighth').
numeral(69, 'sixty-nine', 'sixty-ninth').
numeral(70, seventy, seventieth).
numeral(71, 'seventy-one', 'seventy-first').
numeral(72, 'seventy-two', 'seventy-second').
numeral(73, 'seventy-three', 'seventy-third').
numeral(74, 'seventy-four', 'seventy-fourth').
numeral(75, 'seventy-five', 'seventy-fifth').
numeral(76, 'seventy-six', 'seventy-sixth').
numeral(77, 'seventy-seven', 'seventy-seventh').
numeral(78, 'seventy-eight', 'seventy-eighth').
numeral(79, 'seventy-nine', 'seventy-ninth').
numeral(80, eighty, eightieth).
numeral(81, 'eighty-one', 'eighty-first').
numeral(82, 'eighty-two', 'eighty-second').
numeral(83, 'eighty-three', 'eighty-third').
numeral(84, 'eighty-four', 'eighty-fourth').
numeral(85, 'eighty-five', 'eighty-fifth').
numeral(86, 'eighty-six', 'eighty-sixth').
numeral(87, 'eighty-seven', 'eighty-seventh').
numeral(88, 'eighty-eight', 'eighty-eighth').
numeral(89, 'eighty-nine', 'eighty-ninth').
numeral(90, ninety, ninetieth).
numeral(91, 'ninety-one', 'ninety-first').
numeral(92, 'ninety-two', 'ninety-second').
numeral(93, 'ninety-three', 'ninety-third').
numeral(94, 'ninety-four', 'ninety-fourth').
numeral(95, 'ninety-five', 'ninety-fifth').
numeral(96, 'ninety-six', 'ninety-sixth').
numeral(97, 'ninety-seven', 'ninety-seventh').
numeral(98, 'ninety-eight', 'ninety-eighth').
numeral(99, 'ninety-nine', 'ninety-ninth').

// Lists the interwiki prefixes, such as "de" in [[de:Berlin]], which lead from a Wikimedia wiki to another site.

/** Every language that has or had a wiki, and the other spellings that links may use. */
const LANGUAGES = `aa ab ace ady af ak als alt am ami an ang ann anp ar arc ary arz as ast atj av avk awa ay az azb ba
ban bar bat-smg bbc bcl bdr be be-tarask be-x-old bew bg bh bi bjn blk bm bn bo bol bpy br bs btm bug bxr ca cbk
cbk-zam cdo ce ceb ch cho chr chy ckb cmn co cr crh cs csb cu cv cy cz da dag de dga din diq dk dsb dtp dty dv dz ee
egl el eml en eo epo es et eu ext fa fat ff fi fiu-vro fj fo fon fr frp frr fur fy ga gag gan gcr gd gl glk gn gom gor
got gpe gsw gu guc gur guw gv ha hak haw he hi hif ho hr hsb ht hu hy hyw hz ia iba id ie ig igl ii ik ilo inh io is
isv it iu ja jam jbo jp jv ka kaa kab kai kaj kbd kbp kcg kg kge ki kj kk kl km kn knc ko koi kr krc ks ksh ku kus kv
kw ky la lad lb lbe lez lfn lg li lij lld lmo ln lo lrc lt ltg lv lzh mad mag mai map-bms mdf mg mh mhr mi min minnan
mk ml mn mni mnw mo mos mr mrj ms mt mus mwl my myv mzn na nah nan nap nb nds nds-nl ne new ng nia nl nn no nov nqo nr
nrm nso nup nv ny oc olo om or os pa pag pam pap pcd pcm pdc pfl pi pih pl pms pnb pnt ppl ps pt pwn qu rki rm rmy rn
ro roa-rup roa-tara rsk ru rue rup rw sa sah sat sc scn sco sd se sg sgs sh shi shn shy si simple sk skr sl sm smn sn
so sq sr srn ss st stq su sv sw syl szl szy ta tay tcy tdd te tet tg th ti tig tk tl tlh tly tn to tok tokipona tpi tr
trv ts tt tum tw ty tyv udm ug uk ur uz ve vec vep vi vls vo vro wa war wo wuu xal xh xmf yi yo yue za zea zgh zh
zh-cfr zh-classical zh-cn zh-min-nan zh-tw zh-yue zu`;

/** Wikimedia's projects and tools, with their abbreviations. */
const PROJECTS = `w wikipedia wikt wiktionary s wikisource oldwikisource q wikiquote b wikibooks n wikinews v wikiversity
betawikiversity voy wikivoyage c commons m meta metawiki metawikimedia metawikipedia d wikidata f wikifunctions species
wikispecies mw mediawikiwiki foundation wikimedia wmf incubator outreach outreachwiki strategy wikimania wikitech nost
nostalgia sep11 testwiki test2wiki phab phabricator bugzilla mediazilla gerrit toolforge toollabs`;

/** Catalogues and sites that every MediaWiki knows, and that articles often cite. */
const OTHERS = "arxiv doi google hdl oeis pmid rfc wikia";

/** All the prefixes, in lower case. */
export const INTERWIKI_PREFIXES: ReadonlySet<string> = new Set(`${LANGUAGES} ${PROJECTS} ${OTHERS}`.split(/\s/));
